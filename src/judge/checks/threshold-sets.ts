// Reads `coverage.thresholds` as the running Vitest does.
import { isRecord } from '../../platform/support/json'
import { KINDS, type Kind } from '../../record/model/figures'
import type { ThresholdSet } from '../../record/model/thresholds'

const SWITCHES = ['perFile', 'autoUpdate', '100']

const isKind = (key: string): key is Kind => KINDS.includes(key as Kind)

/** `hasPerFileSets` is that of the `VitestTraits`. Sets that hold nothing are left out. */
export function thresholdSets(thresholds: Record<string, unknown> = {}, hasPerFileSets: boolean): ThresholdSet[] {
  function setsOf(entry: Record<string, unknown>, glob?: string): ThresholdSet[] {
    const { perFile } = hasPerFileSets ? entry : thresholds
    const own = { glob, perFile: hasPerFileSets ? perFile === true : Boolean(perFile), ...limitsIn(entry) }
    if (hasPerFileSets && isRecord(perFile)) return [own, { glob, perFile: 'besides', ...limitsIn(perFile) }]
    if (isRecord(entry.perFile) || (entry.perFile && !own.perFile)) own.unread.push('perFile')
    return [own]
  }
  const entries = Object.entries(thresholds)
  const isGlob = ([key, value]: [string, unknown]): boolean =>
    isRecord(value) && !SWITCHES.includes(key) && !isKind(key)
  // Vitest compares the global limits without asking for their type, so there a string of digits works too.
  const ofAll = entries
    .filter(entry => !isGlob(entry))
    .map(([key, value]) => [key, isKind(key) && typeof value === 'string' ? Number(value) : value])
  return [
    ...setsOf(Object.fromEntries(ofAll)),
    ...entries.filter(isGlob).flatMap(([glob, entry]) => setsOf(entry as Record<string, unknown>, glob)),
  ].filter(({ limits, unread }) => Object.keys(limits).length || unread.length)
}

function limitsIn(entry: Record<string, unknown>): Pick<ThresholdSet, 'limits' | 'unread'> {
  const limits: ThresholdSet['limits'] = {}
  const unread: string[] = []
  for (const [key, value] of Object.entries(entry)) {
    if (value == null || SWITCHES.includes(key)) continue
    if (isKind(key) && typeof value === 'number' && !Number.isNaN(value)) limits[key] = value
    else unread.push(key)
  }
  if (entry[100] === true) for (const kind of KINDS) limits[kind] = 100
  return { limits, unread }
}
