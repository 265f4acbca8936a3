import { createDebug } from 'obug'

const debug = createDebug('vitest:coverage')
const totals = new Map<string, number>()

function record(stage: string, since: number): void {
  totals.set(stage, (totals.get(stage) ?? 0) + performance.now() - since)
}

/** Adds the time that `work` takes, awaited or not, to its stage for `DEBUG=vitest:coverage`. */
export function timed<T>(stage: string, work: () => T): T {
  if (!debug.enabled) return work()
  const start = performance.now()
  const result = work()
  if (result instanceof Promise) return result.finally(() => record(stage, start)) as T
  record(stage, start)
  return result
}

export function printTimings(): void {
  for (const [stage, time] of totals) debug('%s: %d ms', stage, Math.round(time))
  totals.clear()
}
