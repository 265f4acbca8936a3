import { writeKey, type CountersKey } from '../../platform/runtime/counters-key'
import { REGISTER_KEY, STORE_KEY, USE_MARK } from '../../platform/runtime/store'

export interface Names {
  /** The module's function that returns its counters. */
  getter: string
  /** The name of the module's variable that holds the counters once the getter has run. */
  kept: string
  /** The name of the variable that holds the counters in a function body. */
  local: string
}

export function chooseNames(code: string, id: string): Names {
  const unused = (name: string): string => (code.includes(name) ? unused(`${name}$`) : name)
  const getter = unused(`cov_${id.slice(0, 6)}`)
  return { getter, kept: `${getter}_`, local: unused('_c$') }
}

/** Matches `globalThis`, and the escapes with which that name can be spelled too. */
const MAY_SHADOW_GLOBAL = /globalThis|\\u(00|\{0*)[5-7]/

// Finds the global object in a module that may declare its own `globalThis`. Reading that variable could throw or give
// anything.
const GUARDED_GLOBAL =
  'var g;try{g=globalThis;' +
  'g=g.globalThis===g&&g.Object===({}).constructor&&g}catch{g=0}g=g||(()=>{}).constructor("return this")();'

/**
 * Returns the code that gets the module's counters. Every worker compiles it for every module, so it is short, and all
 * that it usually runs is one call of the runtime.
 *
 * The getter does the same without the runtime, which the imports of a custom environment or runner precede. It is a
 * hoisted function, because with circular imports the module's functions can be called before its body has run.
 */
export function preamble(code: string, { getter, kept }: Names, facts: CountersKey, linking: Linking): string {
  const { storeKey = STORE_KEY, newStore, marksUse } = linking
  const key = literal(writeKey(facts))
  const isGuarded = MAY_SHADOW_GLOBAL.test(code)
  const global = isGuarded ? 'g' : 'globalThis'
  const mark = marksUse ? `${kept}.${USE_MARK}=1;` : ''
  // The zeros come from a loop, since a test may have stubbed any method.
  const definition = [
    `var ${kept};function ${getter}(){if(!${kept}){`,
    isGuarded ? GUARDED_GLOBAL : '',
    `for(var z=[],i=0;i<${facts.size};)z[i++]=0;`,
    `${kept}=(${global}.${storeKey}??=${newStore ? `(${newStore})(${global})` : '{}'})[${key}]??=z}`,
    `${mark}return ${kept}}`,
  ].join('')
  if (isGuarded) return `${definition}${getter}();`
  return `${definition}${kept}=globalThis.${storeKey}?.${REGISTER_KEY}?.(${key})??${getter}();${mark}`
}

const literal = (text: string): string =>
  JSON.stringify(text).replace(/[\u2028\u2029]/g, char => `\\u${char.charCodeAt(0).toString(16)}`)

/** Writes a preamble for a module that runs outside Vitest. Its getter must return an array of `size` counters. */
export type OwnPreamble = (code: string, names: Names, size: number) => string

/** How a module gets its counters, where that is not the usual way. */
export interface Linking {
  /** The global that holds the counters, if not the one that Vitest's workers drain. */
  storeKey?: string
  /** The text of a function that makes the store of a realm which has none, from that realm's global object. */
  newStore?: string
  /** The getter marks the counters as used, so that `perTest` can pass over the modules that a test did not run. */
  marksUse?: boolean
  /** It is no part of a variant's id, so a compiler with it must have no cache. */
  ownPreamble?: OwnPreamble
}
