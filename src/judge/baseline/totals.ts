// Compares the totals of two runs over the same files.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { groupBy } from '../../platform/support/collections'
import { slash } from '../../platform/support/files'
import { figuresOf, KINDS, sumFigures, type Figures, type Kind } from '../../record/model/figures'
import type { FileResult } from '../../record/model/file-result'
import { armKey, functionKey } from '../../record/model/istanbul-data'
import type { Ratio } from '../../record/model/ratio'
import type { FollowedItem } from './follow/follow-items'
import type { FollowedRun, PresentRun } from './follow/follow-run'
import { resultIn, type Measured } from './format'
import type { Compared } from './losses'

const byKind = <Value>(valueOf: (kind: Kind) => Value): Record<Kind, Value> =>
  Object.fromEntries(KINDS.map(kind => [kind, valueOf(kind)])) as Record<Kind, Value>

const sumOf = (results: (FileResult | undefined)[]): Figures =>
  sumFigures(results.flatMap(result => (result ? figuresOf(result.data) : [])))

/** The baseline's totals, with other results for some of its files. A file without one is left out. */
function totalsWith(baseline: Measured, others: Map<string, FileResult | undefined>): Figures {
  const [old, other] = [
    sumOf(Array.from(others.keys(), name => resultIn(baseline, name, name))),
    sumOf([...others.values()]),
  ]
  return byKind(kind => {
    const mixed = (key: keyof Ratio): number => baseline.totals[kind][key] - old[kind][key] + other[kind][key]
    return { covered: mixed('covered'), total: mixed('total') }
  })
}

/** A file's result in the baseline, had some of its items not run. */
function withoutHits(baseline: Measured, name: string, items: FollowedItem[]): FileResult {
  const result = resultIn(baseline, name, name)!
  const { s, f, b } = result.data
  const keys = new Set(items.map(({ earlierKey }) => earlierKey))
  for (const id in s) if (keys.has(id)) s[id] = 0
  for (const id in f) if (keys.has(functionKey(id))) f[id] = 0
  for (const id in b) b[id] = b[id]!.map((hits, arm) => (keys.has(armKey(id, arm)) ? 0 : hits))
  return result
}

/** Whole numbers up to the division keep a fall of exactly the limit from passing it. */
function pointsLost(before: Ratio, now: Ratio): number {
  const common = before.total * now.total
  return common && Math.max(((before.covered * now.total - now.covered * before.total) * 100) / common, 0)
}

/** `excused` is what is not the change's doing: all differences in some files, and the loss of some items. */
export function compareTotals(
  baseline: Measured,
  { renamed, added }: FollowedRun,
  { root, measured, selection }: PresentRun,
  excused: { files: string[]; items: FollowedItem[] },
): Pick<Compared, 'totals' | 'drops' | 'notInRun'> {
  const pathOf = (name: string): string => slash(resolve(root, name))
  const lacks = ({ files }: Measured, name: string): boolean => !Object.hasOwn(files, name)
  const isLeftOut = (name: string): boolean => existsSync(pathOf(name)) || !selection.measures(pathOf(name))
  const notInRun = Object.keys(baseline.files).filter(name => {
    const now = renamed.get(name) ?? name
    return lacks(measured, now) && baseline.files[name]!.hash !== undefined && isLeftOut(now)
  })
  const successors = new Set([...added, ...[...renamed].flatMap(([old, name]) => (lacks(baseline, old) ? [] : name))])
  const newlyMeasured = Object.keys(measured.files).filter(name => lacks(baseline, name) && !successors.has(name))

  const asNow = (names: string[]) => names.map(name => [name, resultIn(measured, name, name)] as const)
  const ofOneRun = asNow([...notInRun, ...newlyMeasured])
  const before = totalsWith(baseline, new Map(ofOneRun))
  const withoutExcused = Array.from(
    groupBy(excused.items, ({ from }) => from.name),
    ([name, items]) => [name, withoutHits(baseline, name, items)] as const,
  )
  const files = new Set(excused.files)
  for (const names of renamed) if (names.some(name => files.has(name))) names.forEach(name => files.add(name))
  const beforeChange = totalsWith(baseline, new Map([...withoutExcused, ...ofOneRun, ...asNow([...files])]))
  return {
    totals: byKind(kind => ({ before: before[kind], now: measured.totals[kind] })),
    drops: byKind(kind => pointsLost(beforeChange[kind], measured.totals[kind])),
    notInRun,
  }
}

/** The lines of each file that is in the earlier totals, under its present name. */
export function earlierLines(
  baseline: Measured,
  { renamed }: FollowedRun,
  present: Measured,
  compared: Compared,
): Map<string, Ratio> {
  const lines = new Map(Object.entries(baseline.files).map(([name, file]) => [name, file.lines]))
  for (const name of compared.notInRun) lines.delete(name)
  for (const name of compared.notInBaseline) lines.set(name, present.files[name]!.lines)
  return new Map(Array.from(lines, ([name, ratio]) => [renamed.get(name) ?? name, ratio]))
}
