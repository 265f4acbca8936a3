// Which compilers may see counters. Some read the shape of code, and compile it to another program around counters:
// Qwik, for one, then renders a whole component again where it would have updated a text.

/** These plugins run Babel or SWC. Those pass counters through, but the user's plugins for them may not. */
const RUNS_USERS_PLUGINS = /^(vite:react-(babel|swc)|@rolldown\/plugin-babel|babel(-plugin)?|swc|solid)$/
/** The plugins of Vite and Vitest, and the official ones for frameworks. */
const PASSES_COUNTERS = /^(vite:|vitest|builtin:|vite-plugin-svelte|commonjs$)/

export type Tolerance = 'passes counters' | 'has to be checked' | 'unknown'

export function toleranceOf(plugin: string): Tolerance {
  if (RUNS_USERS_PLUGINS.test(plugin)) return 'has to be checked'
  return PASSES_COUNTERS.test(plugin) ? 'passes counters' : 'unknown'
}

/**
 * Whether a plugin wrote other strings than it did without counters. It has then read the text or the positions of
 * the code, as a macro that quotes its argument does, or Effector for the ids of its stores.
 */
export function writesOtherStrings(withoutCounters: { before: string; after: string }, after: string): boolean {
  const strings = withoutCounters.after.match(/"(?:[^"\\\n]|\\.)*"/g) ?? []
  return strings.some(string => !withoutCounters.before.includes(string.slice(1, -1)) && !after.includes(string))
}

/** A compiler that drops a counter has evaluated or replaced the code around it, as StyleX does. */
export function dropsCounters(before: string, after: string): boolean {
  // React Compiler removes only code that cannot run.
  if (after.includes('compiler-runtime')) return false
  const kept = slotsIn(after)
  return [...slotsIn(before)].some(slot => !kept.has(slot))
}

/** An inline counter, or one that is a call. A compiler may rewrite all that stands before the slot's number. */
const COUNTER = /(?<=\[)\d+(?=\]\s*\+\+)|(?<=\bcov_[\da-f]{6}\$+\()\d+/g

const slotsIn = (code: string): Set<string> => new Set(code.match(COUNTER))
