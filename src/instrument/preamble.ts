import { REGISTER_KEY, STORE_KEY, type Counters } from '../runtime/store'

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

// Finds the global object in a module that mentions `globalThis`. The source may declare its own variable of that name,
// and reading it could then throw or give anything.
const GUARDED_GLOBAL =
  'var g;try{g=globalThis;' +
  'g=g.globalThis===g&&g.Object===({}).constructor&&g}catch{g=0}g=g||(()=>{}).constructor("return this")();'

/** A copy of the runtime's `register`, for a realm that does not have it. V8 compiles it only if it is called. */
const OWN_REGISTRATION =
  'function(k,d,n,t,f,b){if(s[k]&&s[k].id!==d)k+="?"+d;' +
  'if(!s[k]){for(var z=[],i=0;i<n;i++)z[i]=0;s[k]={id:d,slots:z,statements:t,functions:f,branches:b}}return s[k].slots}'

/**
 * Returns the code that registers the module's counters. It is a hoisted function that needs nothing else of the
 * module, because with circular imports the module's functions can be called before its body has run.
 */
export function preamble(
  code: string,
  { getter, kept }: Names,
  key: string,
  size: number,
  { id, statements, functions, branches }: Omit<Counters, 'slots'>,
  storeKey = STORE_KEY,
): string {
  const literal = (value: unknown): string =>
    JSON.stringify(value).replace(/[\u2028\u2029]/g, char => `\\u${char.charCodeAt(0).toString(16)}`)
  const facts = [key, id, size, statements, functions, branches].map(literal).join()
  return [
    `var ${kept};function ${getter}(){if(${kept})return ${kept};`,
    code.includes('globalThis') ? GUARDED_GLOBAL : 'var g=globalThis;',
    `var s=g.${storeKey}||(g.${storeKey}={});`,
    `return ${kept}=(s.${REGISTER_KEY}||${OWN_REGISTRATION})(${facts})}${getter}();`,
  ].join('')
}

/** Writes a preamble for a module that runs outside Vitest. Its getter must return an array of `size` counters. */
export type OwnPreamble = (code: string, names: Names, size: number) => string
