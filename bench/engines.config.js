export default { test: { include: ['bench/compare-engines.js'], testTimeout: 3_600_000 } }
