import { findBase, type PatchBase } from './base'
import { Git, PATCH_REMEDIES } from './git'

/**
 * The repository that holds a root, and the base of its change. Each is looked for once, however many gates need it.
 * Where it cannot be found, a `UserError` has the remedy.
 */
export class Checkout {
  #git: Git | undefined
  #base: PatchBase | undefined

  constructor(
    private readonly root: string,
    /** The base that the user names. */
    private readonly given: string | undefined,
    private readonly remedies = PATCH_REMEDIES,
  ) {}

  get git(): Git {
    return (this.#git ??= Git.containing(this.root, this.remedies))
  }

  get base(): PatchBase {
    return (this.#base ??= findBase(this.git, this.given, process.env, this.remedies))
  }
}
