import { STORE_KEY, type Counters } from '../runtime/store'

export interface Names {
  /** The module's function that returns its counters. */
  getter: string
  /** The variable that holds them in a function body. */
  local: string
}

export function chooseNames(code: string, id: string): Names {
  const unused = (name: string): string => (code.includes(name) ? unused(`${name}$`) : name)
  return { getter: unused(`cov_${id.slice(0, 6)}`), local: unused('_c$') }
}

// Where the source declares its own `globalThis`, reading it can throw or give anything.
const GUARDED_GLOBAL =
  'var g;try{g=globalThis;' +
  'g=g.globalThis===g&&g.Object===({}).constructor&&g}catch{g=0}g=g||(()=>{}).constructor("return this")();'

/**
 * Registers the module's counters. It is a hoisted function that needs nothing of the module, because with
 * circular imports the module's own functions can be called before its body has run.
 */
export function preamble(
  code: string,
  { getter }: Names,
  key: string,
  size: number,
  counters: Omit<Counters, 'slots'>,
  storeKey = STORE_KEY,
): string {
  const cached = `${getter}_`
  const literal = (value: unknown): string =>
    JSON.stringify(value).replace(/[\u2028\u2029]/g, char => `\\u${char.charCodeAt(0).toString(16)}`)
  return [
    `var ${cached};function ${getter}(){return ${cached}||(${cached}=${cached}0())}`,
    `function ${cached}0(){`,
    code.includes('globalThis') ? GUARDED_GLOBAL : 'var g=globalThis;',
    `var s=g.${storeKey}||(g.${storeKey}={}),k=${literal(key)},c=${literal(counters)};`,
    'if(s[k]&&s[k].id!==c.id)k+="?"+c.id;',
    `if(!s[k]){c.slots=[];for(var i=0;i<${size};i++)c.slots[i]=0;s[k]=c}`,
    `return s[k].slots}${getter}();`,
  ].join('')
}
