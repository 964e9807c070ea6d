# Compiles the addons, and installs them with the bundles that npm has built. It needs no network.
project(
    'node-nsmd',
    'cpp',
    version: run_command(
        ['sed', '-n', 's/^  "version": "\\(.*\\)",$/\\1/p', files('package.json')],
        check: true,
    ).stdout().strip(),
    license: 'Apache-2.0',
    meson_version: '>=1.0.0',
    default_options: ['cpp_std=c++20', 'optimization=2', 'debug=false', 'warning_level=2'],
)
fs = import('fs')

if not fs.exists('bin/nsmd')
    error('The bundles are missing. Run: npm ci')
endif

# bin/, dist/ and examples/ keep their places, so the launchers are those of the npm package.
home = get_option('libexecdir') / meson.project_name()

# Prints the files that match a pattern. Each npm build writes bin/nsmd, and so renews the lists.
list = ['sh', '-c', 'ls -d $1', files('bin/nsmd')]

node_headers = get_option('node-headers')
if node_headers == ''
    node = run_command(find_program('node', native: true), '-p', 'process.execPath', check: true)
    node_headers = fs.parent(fs.parent(node.stdout().strip())) / 'include/node'
endif
if not fs.exists(node_headers / 'node_api.h')
    error('There is no node_api.h in', node_headers, '- set -Dnode-headers')
endif

napi = ['-DNAPI_VERSION=8', '-DNAPI_CPP_EXCEPTIONS']
addons = {
    'nsmd': {
        'sources': run_command('find', 'native', '-name', '*.cpp', check: true).stdout().split(),
        'headers': 'node-addon-api',
        'flags': napi,
    },
}
serialport = 'node_modules/@serialport/bindings-cpp/src'
optional_addons = {
    'serialport': {
        'sources': [
            serialport / 'poller.cpp',
            serialport / 'serialport.cpp',
            serialport / 'serialport_linux.cpp',
            serialport / 'serialport_unix.cpp',
        ],
        'headers': 'node-addon-api',
        'flags': napi + ['-w'],
    },
    'i2c-bus': {'sources': ['node_modules/i2c-bus/src/i2c.cc'], 'headers': 'nan', 'flags': ['-w']},
}
foreach name, addon : optional_addons
    if get_option(name)
        bundle = 'dist/optional' / name + '.js'
        if not fs.exists(bundle)
            error('npm has left out the optional package', name, '- see docs/transports.md')
        endif
        install_data(bundle, install_dir: home / 'dist')
        addons += {name: addon}
    endif
endforeach

modules = []
foreach name, addon : addons
    modules += shared_module(
        name,
        addon['sources'],
        name_prefix: '',
        name_suffix: 'node',
        cpp_args: addon['flags'],
        include_directories: include_directories(
            node_headers,
            'node_modules' / addon['headers'],
            is_system: true,
        ),
        gnu_symbol_visibility: 'hidden',
        install: true,
        install_dir: home / 'dist',
    )
endforeach

# The links are relative, so that they also work below DESTDIR.
if fs.is_absolute(get_option('bindir'))
    error('bindir must be inside the prefix')
endif
prefix_from_bindir = ''
foreach folder : get_option('bindir').split('/')
    prefix_from_bindir += '../'
endforeach

foreach launcher : run_command(list, 'bin/*', check: true).stdout().split()
    name = fs.name(launcher)
    option = name in ['nsmMockupResponder', 'nsmd-demo'] ? 'simulator' : 'tools'
    if name == 'nsmd' or get_option(option)
        # With its pieces, if it has any, but not their bytecode: that suits only the builder's Node.
        bundles = run_command(list, f'dist/@name@.*js', check: true).stdout().split()
        install_data(bundles, install_dir: home / 'dist')
        install_data(launcher, install_dir: home / 'bin', install_mode: 'rwxr-xr-x')
        install_symlink(
            name,
            pointing_to: prefix_from_bindir / home / launcher,
            install_dir: get_option('bindir'),
        )
    endif
endforeach

policy_dir = get_option('sysconfdir') / 'dbus-1/system.d'
install_data('systemd/xyz.openbmc_project.NSM.conf', install_dir: policy_dir)
install_data('systemd/nsmd.service', install_dir: get_option('systemd-unit-dir'))
install_data('LICENSE', 'dist/THIRD-PARTY-LICENSES', install_dir: home)
if get_option('simulator')
    install_data('systemd/xyz.openbmc_project.NSM.Mockup.conf', install_dir: policy_dir)
    install_subdir('examples/board', install_dir: home / 'examples')
endif

test(
    'installed tree',
    find_program('scripts/smoke-test'),
    args: [meson.project_build_root(), meson.project_version()],
    env: {
        'BINDIR': get_option('prefix') / get_option('bindir'),
        'HOMEDIR': get_option('prefix') / home,
        'CROSS': meson.is_cross_build().to_string(),
    },
    depends: modules,
    timeout: 600,
)
