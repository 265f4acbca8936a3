import { loadBabelParser } from '../syntax/babel-parser'
import type { Node } from '../syntax/node'
import { loadOxcParser } from '../syntax/oxc-parser'
import type { Parser } from '../syntax/parser'
import { planWithIstanbul } from './babel-engine'
import { planWithRules } from './oxc-engine'
import type { Plan } from './plan'

export type EngineName = 'babel' | 'oxc'

export interface Engine {
  parse: Parser
  /** Finds every item. Ignore hints are applied later, in the same way for both engines. */
  plan: (code: string, program: Node, ignoreClassMethods: readonly string[]) => Plan
}

/** Loads only the named engine's parser. */
export function loadEngine(name: EngineName): Engine {
  return name === 'oxc'
    ? { parse: loadOxcParser(), plan: planWithRules }
    : { parse: loadBabelParser(), plan: planWithIstanbul }
}
