// Configuration records for modelled GPUs, and the paths that they give.
export const inventory = '/xyz/openbmc_project/inventory/system';
export const gpuPath = (n = 0) => `${inventory}/accelerator/GPU_${n}`;
export const capPath = (name) => `${inventory}/chassis/power/control/${name}`;

export const gpuRecord = (Type, n, keys = {}) => ({
  Name: `${Type}_${n}`,
  Type,
  UUID: `STATIC:0:${n}`,
  InventoryObjPath: gpuPath(n),
  ...keys,
});

/** An NSM_Processor with sub-records: by name, or as an object where they have keys. */
export const processorRecord = (n, ...parts) =>
  gpuRecord(
    'NSM_Processor',
    n,
    Object.assign(
      {},
      ...parts.map((p) => (typeof p === 'string' ? { [p]: { Priority: false } } : p)),
    ),
  );

export const association = (Forward, Backward, AbsolutePath) => ({
  Forward,
  Backward,
  AbsolutePath,
});
