"""For check-yocto: asks bitbake what the layer has changed, with all transports or with none."""
import os, sys
import bb.tinfoil


def expect(what, found, wanted):
    print(f"{what}: {found}")
    if found != wanted:
        sys.exit(f"FAILED: it should be {wanted}")


with bb.tinfoil.Tinfoil() as bitbake:
    bitbake.prepare(quiet=2)
    enabled = bool(bitbake.config_data.getVar("NODE_NSMD_TRANSPORTS"))
    print("With every transport:" if enabled else "With the variable unset:")

    def provider(package):
        return os.path.basename(bitbake.get_runtime_providers(package)[1]).split("_")[0]

    def fragments(recipe):
        sources = bitbake.parse_recipe(recipe).getVar("SRC_URI").split()
        return sorted(each[12:-4] for each in sources if each.startswith("file://nsmd-"))

    image = bitbake.parse_recipe("obmc-phosphor-image").getVar("IMAGE_INSTALL").split()
    expect("in the image", "node-nsmd" in image, enabled)
    expect("provider of nsmd", provider("nsmd"), "node-nsmd" if enabled else "nsmd")
    every = ["i2c", "i3c", "kcs", "kernel", "sandbox"]
    expect("kernel fragments", fragments("virtual/kernel"), every if enabled else [])
    expect("fragments of linux-firmware", fragments("linux-firmware"), [])

    recipe = bitbake.parse_recipe("node-nsmd")
    flags = recipe.getVar("EXTRA_OEMESON").split()
    for option in ["serialport", "i2c-bus"]:
        expect(option, f"-D{option}=true" in flags, enabled)
    for relation in ["RCONFLICTS", "RREPLACES"]:
        expect(relation, recipe.getVar(f"{relation}:node-nsmd").split(), ["nsmd"])
    needs = ["nodejs", "mctp"] if enabled else ["nodejs"]
    kinds = ["RDEPENDS", "RRECOMMENDS"]
    packages = " ".join(recipe.getVar(f"{kind}:node-nsmd") or "" for kind in kinds).split()
    expect("providers of what it needs", [provider(each) for each in packages], needs)
