import { toUSVString } from 'node:util'

export interface Job {
  /** Of the file for the result: the key, and then the code with counters if it is to have any. */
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

/** Well formed, so that it comes back from a file as it was. */
export const keyOf = (path: string, source: string): string => toUSVString(`${path}\0${source}`)
