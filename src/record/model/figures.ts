import type { FileCoverageData } from 'istanbul-lib-coverage'
import { missedOf, sumRatios, type Ratio } from './ratio'

export const KINDS = ['lines', 'statements', 'functions', 'branches'] as const
export type Kind = (typeof KINDS)[number]

/** Istanbul's four figures. */
export type Figures = Record<Kind, Ratio>

export const ratioOf = (hits: number[]): Ratio => ({
  covered: hits.filter(count => count > 0).length,
  total: hits.length,
})

/** A line has run if any statement that starts on it has. */
export function ratioOfLines(statements: [line: number, hits: number][]): Ratio {
  const lines = new Map<number, number>()
  for (const [line, hits] of statements) lines.set(line, Math.max(lines.get(line) ?? 0, hits))
  return ratioOf([...lines.values()])
}

export function figuresOf({ statementMap, s, f, b }: FileCoverageData): Figures {
  return {
    lines: ratioOfLines(Object.keys(s).map(id => [statementMap[id]!.start.line, s[id]!])),
    statements: ratioOf(Object.values(s)),
    functions: ratioOf(Object.values(f)),
    branches: ratioOf(Object.values(b).flat()),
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
