import fc from 'fast-check';

// One seed, so that a property test fails everywhere or nowhere. SEED=n explores others.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });
