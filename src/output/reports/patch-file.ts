import type { Patch } from '../../judge/patch/measure'

const FIGURES = ['lines', 'branches', 'statements', 'functions'] as const
const LISTS = ['uncoveredLines', 'uncoveredBranchLines', 'partlyRunLines', 'unmeasuredLines'] as const

export function patchJson(patch: Patch): string {
  const { base, thresholds, files, uncompiled, outside, leftOut, partial } = patch
  const content = {
    version: 1,
    base: base.name,
    origin: base.origin,
    mergeBase: base.mergeBase,
    thresholds,
    tolerate: patch.tolerate || undefined,
    ...pick(patch, FIGURES),
    files: Object.fromEntries(files.map(file => [file.path, pick(file, [...FIGURES, ...LISTS])])),
    uncompiled,
    outside,
    ...(patch.submodulesWithoutBase.length && pick(patch, ['submodulesWithoutBase'])),
    leftOut,
    partial,
  }
  return `${JSON.stringify(content, null, 2)}\n`
}

function pick<From>(from: From, keys: readonly (keyof From)[]): object {
  return Object.fromEntries(keys.map(key => [key, from[key]]))
}
