// Notices which environment variables code reads. A missing one can be noticed only by a proxy.
import { interceptCalls } from '../../platform/support/wrap-method'

/** Stands for the names of all variables. No variable can have this name. */
export const ALL_NAMES = '='

// These are taken now, since a test may stub them later.
const { apply, get, getOwnPropertyDescriptor, has, ownKeys, set } = Reflect

/** Adds each name to `read`, until the returned function is called. */
export function observeVariables(read: Set<string>): () => void {
  const real = process.env
  const note = (name: string | symbol): void => void (typeof name === 'string' && read.add(name))
  const observed = new Proxy(real, {
    get: (_, name) => (note(name), get(real, name) as unknown),
    has: (_, name) => (note(name), has(real, name)),
    ownKeys: () => (note(ALL_NAMES), ownKeys(real)),
    // Listing asks for the descriptor of each variable, and uses no value.
    getOwnPropertyDescriptor: (_, name) => (read.has(ALL_NAMES) || note(name), getOwnPropertyDescriptor(real, name)),
    set: (_, name, value) => set(real, name, value),
  })
  process.env = observed

  // A proxy cannot be cloned.
  const { structuredClone } = globalThis
  const clone = interceptCalls(globalThis, 'structuredClone', (original, self, args) =>
    apply(original, self, args[0] === observed ? [{ ...observed }] : args),
  )
  return () => {
    if (process.env === observed) process.env = real
    if (globalThis.structuredClone === clone) globalThis.structuredClone = structuredClone
  }
}
