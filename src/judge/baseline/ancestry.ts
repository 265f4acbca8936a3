// Finds the stored results of earlier commits, and follows their code into the present run.
import { nearestAncestor, type Ancestor } from '../../platform/git/ancestors'
import type { PatchBase } from '../../platform/git/base'
import { Remotes } from '../../platform/git/remotes'
import { getOrCreate } from '../../platform/support/collections'
import { quietly, UserError } from '../../platform/support/errors'
import { shortName } from '../../platform/support/text'
import type { CountedWith } from '../../record/model/run'
import type { FollowedBaseline } from './compare'
import { followRun, type PresentRun } from './follow/follow-run'
import type { NotCompared } from './losses'
import type { BaselineStore } from './store'

export class Ancestry {
  private readonly stored: Set<string>
  private readonly followed = new Map<string, Promise<FollowedBaseline>>()

  constructor(
    private readonly store: BaselineStore,
    private readonly run: PresentRun,
    private readonly countedWith: CountedWith,
    /** The tree of the present run's commit, if the working tree is clean. */
    private readonly tree: string | undefined,
  ) {
    this.stored = store.commits()
  }

  /**
   * Whether a run is the first of its commit. One that has been stored before, as when `check` judges its record, is
   * then judged as it was the first time, and not against itself.
   */
  takeAsFirst(commit: string, runId: string): boolean {
    if (this.stored.has(commit) && quietly(() => this.store.read(commit))?.firstRun === runId)
      this.stored.delete(commit)
    return !this.stored.has(commit)
  }

  nearestTo(commit: string): Ancestor | undefined {
    return this.stored.size ? nearestAncestor(this.run.git, commit, other => this.stored.has(other)) : undefined
  }

  /** Says why `nearestTo` finds nothing for a base. */
  whyNoneFor({ name, mergeBase }: PatchBase): NotCompared {
    const { git } = this.run
    const none = `No baseline is stored for the merge base ${shortName(mergeBase)}, or for a commit before it`
    if (!git.isShallow() || [...this.stored].every(commit => git.commitOf(commit)))
      return { notCompared: `${none}. A passing run of a clean commit of ${name} stores one.` }
    const fetch = new Remotes(git).fetchCommand(name)
    return { notCompared: `${none} in this shallow clone, though others are. Run "${fetch}".`, lacksBase: true }
  }

  /**
   * Throws a `UserError` if that commit's baseline cannot be used. A shallow clone may lack the commit. Its texts are
   * then looked for in `descendant`.
   */
  follow(commit: string, descendant: string): Promise<FollowedBaseline> {
    return getOrCreate(this.followed, commit, async () => {
      const baseline = this.store.read(commit)
      const names = new Set([...Object.keys(baseline.countedWith), ...Object.keys(this.countedWith)])
      // Older baselines have this key. Code is followed through its source, whichever items it had.
      names.delete('sourceOnly')
      const differing = [...names].filter(name => baseline.countedWith[name] !== this.countedWith[name])
      if (differing.length) {
        throw new UserError(
          `The baseline of ${shortName(commit)} was made with another setting of ${differing.sort().join(', ')}, ` +
            'which changes what is counted. Run that commit with the settings of this run.',
        )
      }
      const withTexts = commit === descendant || this.run.git.commitOf(commit) ? commit : descendant
      const followed = await followRun(baseline, withTexts, this.run)
      return { ...followed, baseline, hasSameFiles: baseline.tree === this.tree }
    })
  }
}
