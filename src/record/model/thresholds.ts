/** Whether any limit is set, as opposed to only `perFile` or `autoUpdate`. */
export function hasLimits(thresholds: object | undefined): boolean {
  return Object.entries(thresholds ?? {}).some(
    ([key, value]) =>
      typeof value === 'number' || (key === '100' && value === true) || (typeof value === 'object' && hasLimits(value)),
  )
}
