// Compiles all mutants of a file into it at once, each behind a switch. No line moves, so no source map is needed.
import MagicString from 'magic-string'
import { bySpan, child, isLoop, type Span } from '../../syntax/parsing/node'
import type { Original } from '../../syntax/parsing/original'
import { EARLY_KEY, STEP_KEY, SWITCH_KEY } from '../protocol'
import type { IsOn, Mutant, Wrapping } from './mutant'
import { Script } from './script'

/** Before the runtime is there, as in `globalSetup`, a switch is off and only notes that it was reached. */
const SWITCH = `(globalThis.${SWITCH_KEY}??(i=>{(globalThis.${EARLY_KEY}??=[])[i]=i}))`

const switchOf =
  (id: number): IsOn =>
  differs =>
    `${SWITCH}(${id}${differs ? `,${differs}` : ''})`

export function withSwitches(text: string, mutants: Mutant[]): string {
  const wrappings = mutants.map(mutant => ({ ...mutant, ...mutant.switchWith(switchOf(mutant.id)) }))
  // Around the same code, a function's switch is the outermost, and one that replaces an operator is the innermost.
  const depthOf = ({ kind, isStatement, operator }: Mutant & Wrapping): number =>
    kind === 'function' ? 0 : isStatement ? 1 : operator ? 3 : 2
  return wrap(
    text,
    wrappings.sort((a, b) => bySpan(a, b) || depthOf(a) - depthOf(b)),
  )
}

export const mayHaveLoops = (text: string): boolean => /\b(for|while)\s*(await\s*)?\(/.test(text)

/** Makes each loop count its rounds, so that an endless one can be stopped. `original` must have been parsed. */
export function withLoopCounters(original: Original): string {
  const bodies = new Script(original).nodes.filter(isLoop).map(loop => child(loop, 'body'))
  const counter = { before: `{globalThis.${STEP_KEY}?.();`, after: '}' }
  return wrap(
    original.text,
    bodies.map(({ start, end }) => ({ start, end, ...counter })),
  )
}

/** Outer wrappings must come before those inside them. */
function wrap(text: string, wrappings: (Span & Wrapping)[]): string {
  const edited = new MagicString(text)
  for (const { start, end, before, after, operator } of wrappings) {
    edited.appendRight(start, before).prependLeft(end, after)
    if (operator) edited.update(operator.start, operator.end, operator.text)
  }
  return edited.toString()
}
