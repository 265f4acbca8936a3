import { toUSVString } from 'node:util'

export interface Job {
  /**
   * The name of the file to write the result to. It holds the job's key, followed by the code with counters if the
   * module gets any.
   */
  name: string
  path: string
  source: string
  /** Shared memory on which the process waits. It holds one of the states below. */
  state: Int32Array
}

export const WAITING = 0
export const DONE = 1
export const COMPILER_DIED = 2

export function finish({ state }: Job, result: number): void {
  Atomics.compareExchange(state, 0, WAITING, result)
  Atomics.notify(state, 0)
}

/**
 * Identifies a module and its text. Lone surrogates are replaced, so that the key is the same after it is written to a
 * file and read back.
 */
export const keyOf = (path: string, source: string): string => toUSVString(`${path}\0${source}`)
