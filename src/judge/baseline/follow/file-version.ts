import type { CountedItem } from '../../../lines/pairing/counted-items'
import { CodeOutcomes } from '../../../lines/what-ran/code-outcomes'
import type { ReadingOptions } from '../../../lines/what-ran/what-ran'
import { UNREPORTED_KEY, type FileResult } from '../../../record/model/file-result'
import { armKey, functionKey } from '../../../record/model/istanbul-data'
import { parseOriginal, type Original } from '../../../syntax/parsing/original'

/** An item of the author's code. `role` distinguishes items that have the same location. */
export interface AuthoredItem extends CountedItem {
  role: string
  /** For an arm, its index in the branch, and where that branch starts. */
  arm?: { index: number; branchStart: number }
}

/** A file's text and result in one run. It is parsed only when that is needed. */
export class FileVersion {
  #text: string | undefined
  #original: Original | undefined
  #code: CodeOutcomes | undefined
  #items: Map<string, AuthoredItem> | undefined

  constructor(
    /** The path from the Vitest root. */
    readonly name: string,
    readonly result: FileResult,
    private readonly read: () => string,
    readonly reading: ReadingOptions,
  ) {}

  get text(): string {
    return (this.#text ??= this.read())
  }

  get original(): Original {
    return (this.#original ??= parseOriginal(this.result.data.path, this.text, this.reading.parse))
  }

  get code(): CodeOutcomes {
    return (this.#code ??= new CodeOutcomes(this.result, this.original, this.reading))
  }

  /** The items by their keys. Those that a compiler added are left out, as they are from the patch gate. */
  get items(): Map<string, AuthoredItem> {
    if (this.#items) return this.#items
    const { statements, functions, branches } = this.code.counted
    const arms = branches.flatMap(({ type, start, arms }) =>
      arms.map(arm => {
        const index = Number(arm.key.split('.')[1])
        // An `else if` is both the second arm of one branch and the place of the next one's first arm.
        const role = arm.isMissingElse ? 'missing else' : type === 'if' ? `if ${index}` : type
        return { ...arm, role, arm: { index, branchStart: start } }
      }),
    )
    const items = [...[...statements, ...functions].map(item => ({ ...item, role: item.kind })), ...arms]
    return (this.#items = new Map(items.map(item => [item.key, item])))
  }
}

/** Tells for the key of each item, reported or not, whether it ran. This needs no parsing. */
export function ranByKey({ data, unreported }: FileResult, prefix = ''): Map<string, boolean> {
  const ran = unreported ? ranByKey(unreported, UNREPORTED_KEY) : new Map<string, boolean>()
  for (const id in data.s) ran.set(prefix + id, data.s[id]! > 0)
  for (const id in data.f) ran.set(prefix + functionKey(id), data.f[id]! > 0)
  for (const id in data.b) data.b[id]!.forEach((hits, arm) => ran.set(prefix + armKey(id, arm), hits > 0))
  return ran
}
