import type { FileCoverageData } from 'istanbul-lib-coverage'
import { getOrCreate } from '../../platform/support/collections'
import { lineOf } from '../../syntax/parsing/position'
import { WIDTH } from './layout'
import { packedItemsOf, type PackedItems } from './packed-data'
import { missedOf, sumRatios, type Ratio } from './ratio'

export const KINDS = ['lines', 'statements', 'functions', 'branches'] as const
export type Kind = (typeof KINDS)[number]

/** Istanbul's four figures. */
export type Figures = Record<Kind, Ratio>

export function ratioOf(hits: Iterable<number>): Ratio {
  const ratio = { covered: 0, total: 0 }
  for (const count of hits) {
    if (count > 0) ratio.covered++
    ratio.total++
  }
  return ratio
}

/** A line has run if any statement that starts on it has. */
export function ratioOfLines(hits: ArrayLike<number>, lineOfStatement: (index: number) => number): Ratio {
  const lines = new Map<number, number>()
  for (let index = 0; index < hits.length; index++) {
    const line = lineOfStatement(index)
    if (!lines.get(line)) lines.set(line, hits[index]!)
  }
  return ratioOf(lines.values())
}

const packedFigures = new WeakMap<PackedItems, Figures>()

/** Those of packed data are worked out once, for all gates and reporters. */
export function figuresOf(data: FileCoverageData): Figures {
  const packed = packedItemsOf(data)
  if (packed) return getOrCreate(packedFigures, packed, () => figuresOfPacked(packed))
  const { statementMap, s, f, b } = data
  const [ids, hits] = [Object.keys(s), Object.values(s)]
  return {
    lines: ratioOfLines(hits, index => statementMap[ids[index]!]!.start.line),
    statements: ratioOf(hits),
    functions: ratioOf(Object.values(f)),
    branches: ratioOf(Object.values(b).flat()),
  }
}

function figuresOfPacked({ layout, counts }: PackedItems): Figures {
  return {
    lines: ratioOfLines(counts.statements, row => lineOf(layout.statements[row * WIDTH.statement + 1]!)),
    statements: ratioOf(counts.statements),
    functions: ratioOf(counts.functions),
    branches: ratioOf(counts.arms),
  }
}

export function sumFigures(parts: Figures[]): Figures {
  return Object.fromEntries(KINDS.map(kind => [kind, sumRatios(parts.map(part => part[kind]))])) as Figures
}

export const hasMisses = (figures: Figures): boolean => KINDS.some(kind => missedOf(figures[kind]) > 0)

/** Sorts by missed lines, and then by the other misses. */
export function mostMissedFirst(a: Figures, b: Figures): number {
  for (const kind of KINDS) {
    const difference = missedOf(b[kind]) - missedOf(a[kind])
    if (difference) return difference
  }
  return 0
}
