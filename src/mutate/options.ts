import { glob, listOf, objectOf } from '../platform/support/option-readers'

export interface MutateOptions {
  /** Globs of files that get no mutants, and stay in the coverage. They are relative to the root. */
  exclude?: string | string[]
}

export const readMutateOptions = objectOf<{ exclude?: string[] }>({ exclude: listOf(glob) })
