// Finds the commit that the change is against. The patch gate, the baseline and `mutate` all ask here.
import { resolve } from 'node:path'
import { UserError } from '../support/errors'
import { tryRead } from '../support/files'
import { shortName } from '../support/text'
import { ciJob, type CiJob } from './ci-services'
import { PATCH_REMEDIES, type Git, type Remedies } from './git'
import { pullRequestMerge } from './pull-request'
import { Remotes, shellWord, USUAL_DEFAULTS } from './remotes'

export interface PatchBase {
  /** The branch or commit, as the user or CI named it, or as it was found. */
  name: string
  /** How it was found, when the user did not name it. */
  origin?: string
  mergeBase: string
  /** Why the change is not known, as after a push with no earlier commit. Only uncommitted edits are then seen. */
  doubt?: string
}

/** What the base may be. Of several, the one whose merge base is nearest wins, since any copy may be out of date. */
interface Candidate extends Pick<PatchBase, 'name' | 'origin'> {
  revision: string
}

type PullRequest = NonNullable<CiJob['pullRequest']>

const FULL_HISTORY = 'In CI, fetch the whole history, as with "fetch-depth: 0" on GitHub.'

export function findBase(
  git: Git,
  given: string | undefined,
  env: NodeJS.ProcessEnv,
  remedies = PATCH_REMEDIES,
): PatchBase {
  const head = git.commitOf('HEAD')
  if (!head) {
    throw new UserError(
      `The repository has no commit yet, so there is no change to measure. Commit once, or ${remedies.doWithout}.`,
    )
  }
  return new BaseSearch(git, head, given, env, remedies).find()
}

class BaseSearch {
  private readonly remotes: Remotes
  private readonly job: CiJob | undefined
  /** The commits that the working tree is made of: `HEAD`, and those of a merge that is not committed yet. */
  private readonly tips: string[]

  constructor(
    private readonly git: Git,
    private readonly head: string,
    private readonly given: string | undefined,
    private readonly env: NodeJS.ProcessEnv,
    private readonly remedies: Remedies,
  ) {
    this.remotes = new Remotes(git)
    this.job = ciJob(env)
    const merging = tryRead(resolve(git.directory, git.ask('rev-parse', '--git-path', 'MERGE_HEAD')!))
    this.tips = [head, ...(merging?.match(/^\w+/gm) ?? [])]
  }

  find(): PatchBase {
    const { job, given, remotes } = this
    if (job?.pullRequest) return this.ofPullRequest(job, job.pullRequest)
    const candidates = given === undefined ? this.defaultBranches() : this.copiesOf(given)
    const named = given ?? job?.defaultBranch
    const names = named ? [named] : candidates.length ? candidates.map(({ name }) => name) : USUAL_DEFAULTS
    const isOnBase = names.some(name => remotes.branchOf(name) === job?.branch)
    const hasOtherCheckout = job?.commit && job.commit !== this.head && !job.before
    if (isOnBase && !hasOtherCheckout) return this.ofPush(job!)
    const base = this.nearest(candidates, named)
    if (!job || base.mergeBase !== this.head || given === 'HEAD') return base
    return { ...base, doubt: `${base.name} holds the commit under test, and ${job.cause} names no earlier commit.` }
  }

  private ofPullRequest(job: CiJob, request: PullRequest): PatchBase {
    const { git, head } = this
    const { wrongCheckout } = request
    const lacksChange = (fault: string): UserError =>
      new UserError(
        `In ${job.cause}, ${fault}, so there is no change to judge. Check out the pull request's own commit` +
          (wrongCheckout ? ', or use the pull_request event.' : `, or correct ${this.remedies.baseOption}.`),
      )
    if (wrongCheckout && git.commitOf(wrongCheckout) === head)
      throw lacksChange('the base branch is checked out, and not the pull request')

    const name = this.given ?? request.target
    const isForTarget = this.given === undefined || this.remotes.branchOf(this.given) === request.target
    const candidates = isForTarget ? this.targetsOf(job, request, name) : this.copiesOf(name!)
    const wanted = name ?? candidates[0]?.name
    const base = this.nearest(wanted ? candidates : this.defaultBranches(), wanted)
    if (base.mergeBase === head && this.tips.length === 1)
      throw lacksChange(`the base ${base.name} already holds the commit under test, ${shortName(head)}`)
    return base
  }

  /** `name` is the target branch, as the user or CI calls it. */
  private targetsOf({ cause }: CiJob, request: PullRequest, name: string | undefined): Candidate[] {
    const { variable, targetCommits = {}, queuedOn, runsInFork } = request
    const merged = pullRequestMerge(this.git, this.env)?.target
    if (merged && !this.git.commitOf(merged)) {
      throw new UserError(
        'This shallow clone has the merge commit of the pull request, but not its parents. ' +
          `Run "git fetch --deepen=1 ${shellWord(this.remotes.names[0] ?? 'origin')} ${this.head}", ` +
          'or fetch to a depth of 2, as with "fetch-depth: 2" on GitHub.',
      )
    }
    // The branch may have moved on since CI made its commit, and may even hold that commit by now.
    if (merged) return [{ name: name ?? merged, origin: "a parent of CI's merge commit", revision: merged }]
    if (queuedOn) return [{ name: name ?? queuedOn, origin: "the merge queue's base", revision: queuedOn }]

    const commits = Object.entries(targetCommits).flatMap(([origin, revision]) =>
      revision ? { name: revision, origin, revision } : [],
    )
    if (!name || (runsInFork && commits.length)) return commits
    const origin = this.given === undefined ? (variable ?? `the target of ${cause}`) : undefined
    return [...this.copiesOf(name, origin), ...commits]
  }

  /** The base branch itself is built, so the change is what was pushed to it. */
  private ofPush({ cause, branch, before }: CiJob): PatchBase {
    const { git, head } = this
    const name = branch!
    // A forced push leaves the earlier commit out of every clone.
    if (before && (git.commitOf(before) || git.isShallow())) {
      const base = this.nearest([{ name, origin: `before the push, as ${cause} says`, revision: before }], name)
      if (base.mergeBase !== head) return base
    }
    const doubt = `${name} itself is built, and ${cause} names no earlier commit of it to compare with.`
    return { name, origin: 'the commit under test', mergeBase: head, doubt }
  }

  /** A branch on the remotes and here. In a pull request, CI may have merged the change into the local one. */
  private copiesOf(name: string, origin?: string): Candidate[] {
    const remote = this.remotes.copiesOf(name.replace(/^refs\/heads\//, '')).map(ref => onRemote(ref, origin))
    const mayHoldChange = this.remotes.names.length > 0 && this.git.commitOf(`refs/heads/${name}`) === this.head
    return this.job?.pullRequest && (remote.length || mayHoldChange)
      ? remote
      : [{ name, origin, revision: name }, ...remote]
  }

  private defaultBranches(): Candidate[] {
    const remote = this.remotes.defaults(this.job?.defaultBranch)
    if (remote.length || this.remotes.names.length)
      return remote.map(({ ref, isGuess }) =>
        onRemote(ref, `${isGuess ? 'taken as ' : ''}the default branch of the remote`),
      )
    const name = USUAL_DEFAULTS.find(branch => this.git.commitOf(`refs/heads/${branch}`))
    return name ? [{ name, origin: 'a local branch, as there is no remote', revision: `refs/heads/${name}` }] : []
  }

  /** `wanted` is the branch or commit to fetch if no candidate will do. */
  private nearest(candidates: Candidate[], wanted: string | undefined): PatchBase {
    const { git, tips } = this
    const present = candidates.filter(({ revision }) => git.commitOf(revision))
    let best: PatchBase | undefined
    for (const { revision, ...base } of present) {
      const mergeBase = git.ask('merge-base', git.commitOf(revision)!, ...tips)
      if (!mergeBase || mergeBase === best?.mergeBase) continue
      if (!best || git.ask('merge-base', best.mergeBase, mergeBase) === best.mergeBase) best = { ...base, mergeBase }
    }
    if (best) return best
    throw new UserError(this.whyNoBase(present[0]?.name, wanted))
  }

  private whyNoBase(found: string | undefined, wanted: string | undefined): string {
    const { git, remotes, job } = this
    const { baseOption } = this.remedies
    const name = found ?? wanted
    const fetch = remotes.fetchCommand(name)
    const inCi = git.isShallow() ? ` ${job?.fullHistory ?? FULL_HISTORY}` : ''
    if (name === undefined) {
      const remote = remotes.names[0]
      const remedy = remote ? `, or run "${fetch} && git remote set-head ${shellWord(remote)} --auto".` : '.'
      return `No base was found: no pull request or default branch is known. Set ${baseOption}${remedy}${inCi}`
    }
    if (git.isShallow() && (found || job?.before))
      return `This shallow clone does not reach the merge base of ${name} and HEAD. Run "${fetch}".${inCi}`
    return found
      ? `${name} and HEAD have no merge base. Set ${baseOption} to the branch that this one started from.`
      : `The base ${JSON.stringify(name)} is not in this repository. Correct ${baseOption}, or run "${fetch}".${inCi}`
  }
}

const onRemote = (name: string, origin: string | undefined): Candidate => ({
  name,
  origin,
  revision: `refs/remotes/${name}`,
})
