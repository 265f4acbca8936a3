import { loadBabelParser } from '../../syntax/parsing/babel-parser'
import type { Node } from '../../syntax/parsing/node'
import { loadOxcParser } from '../../syntax/parsing/oxc-parser'
import type { Parser } from '../../syntax/parsing/parser'
import { planWithIstanbul } from './babel-engine'
import { planWithRules } from './oxc-engine'
import type { Plan } from './plan'
import { withShortCircuits } from './short-circuit-plan'

export type EngineName = 'babel' | 'oxc'

export interface Engine {
  parse: Parser
  /** Finds every item. Ignore hints are applied later, in the same way for both engines. */
  plan: (code: string, program: Node, ignoreClassMethods: readonly string[]) => Plan
}

/** Loads only the named engine's parser. */
export function loadEngine(name: EngineName, shortCircuits = false): Engine {
  const [parse, plan] = name === 'oxc' ? [loadOxcParser(), planWithRules] : [loadBabelParser(), planWithIstanbul]
  return { parse, plan: shortCircuits ? (...args) => withShortCircuits(plan(...args), ...args) : plan }
}
