import type { Span } from '../../syntax/parsing/node'

/** The kinds of edit, the most telling first. */
export const MUTANT_KINDS = [
  'function',
  'condition',
  'boundary',
  'logical',
  'arithmetic',
  'return',
  'call',
  'assignment',
] as const

export type MutantKind = (typeof MUTANT_KINDS)[number]

/** The text that goes around a piece of code, so that it runs as written or as edited. It has no line breaks. */
export interface Wrapping {
  before: string
  after: string
  /** Replaces the operator between two operands. */
  operator?: Span & { text: string }
}

/**
 * Writes an expression that is true while a mutant is on. `differs` is code that says whether the mutant would change
 * anything this time. Without it, it always would.
 */
export type IsOn = (differs?: string) => string

/** A small wrong edit that could be made. */
export interface MutantEdit extends Span {
  kind: MutantKind
  description: string
  /** The text that takes the span's place. */
  replacement: string
  /** The switch must behave exactly as `replacement` does when it is on, and as the original when it is off. */
  switchWith: (isOn: IsOn) => Wrapping
  /** The span is of whole statements. */
  isStatement?: boolean
}

/** An edit that was chosen to be tried. */
export interface Mutant extends MutantEdit {
  id: number
  /** The source's absolute path. */
  file: string
  line: number
  /** The nearest mutant that takes away the code around this one. This one is tried only if a test notices that. */
  within?: Mutant
}

/**
 * Starts a call of an arrow function. A plain parenthesis would continue the line above it in code without semicolons.
 */
export const callOf = (arrow: string): string => ` globalThis.Object(${arrow})(`

/** An edit that puts a value in an expression's place. */
export function valueEdit(
  kind: MutantKind,
  { start, end }: Span,
  replacement: string,
  description: string,
): MutantEdit {
  const switchWith = (isOn: IsOn): Wrapping => ({ before: `(${isOn()}?${replacement}:(`, after: '))' })
  return { kind, start, end, replacement, description, switchWith }
}
