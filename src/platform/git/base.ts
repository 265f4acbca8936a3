import { UserError } from '../support/errors'
import { PATCH_REMEDIES, type Git } from './git'
import { pullRequestMerge, type PullRequestMerge } from './pull-request'

export interface PatchBase {
  /** The branch or commit, as the user or CI named it, or as it was found. */
  name: string
  /** Where the name came from, when the user did not give it. */
  origin?: string
  mergeBase: string
}

type Choice = Omit<PatchBase, 'mergeBase'>
type OnRemotes = (branch: string) => string[]

const FULL_HISTORY = 'On GitHub Actions set "fetch-depth: 0" for actions/checkout; on GitLab set GIT_DEPTH: 0.'

export function findBase(
  git: Git,
  given: string | undefined,
  env: NodeJS.ProcessEnv,
  { baseOption, doWithout } = PATCH_REMEDIES,
): PatchBase {
  const remotes = (git.ask('remote') ?? '').split('\n').filter(Boolean)
  remotes.sort((a, b) => +(b === 'origin') - +(a === 'origin'))
  const onRemotes = (branch: string): string[] =>
    (remotes.length ? remotes : ['origin']).map(remote => `${remote}/${branch}`)

  // A base that the user or CI names is never replaced by a guess.
  const named: Choice[] =
    given === undefined ? pullRequestTargets(env, onRemotes) : [given, ...onRemotes(given)].map(name => ({ name }))
  const guesses = (): Choice[] => [...defaultBranches(git, env, onRemotes), ...(remotes.length ? [] : LOCAL_DEFAULTS)]
  let commit: string | undefined
  const choice = (named.length ? named : guesses()).find(({ name }) => (commit = git.commitOf(name)))
  const mergeBase = commit && git.ask('merge-base', commit, 'HEAD')

  const target = env.GITHUB_BASE_REF
  const isForTarget = target && named.some(({ name }) => name === target || onRemotes(target).includes(name))
  const merge = isForTarget && git.isShallow() ? pullRequestMerge(git, env) : undefined
  if (merge) return firstParentOf(git, merge, target!)

  if (!choice) throw new UserError(unknownBase(named[0]?.name, baseOption))
  if (mergeBase) return { ...choice, mergeBase }
  if (!git.commitOf('HEAD')) {
    throw new UserError(
      `The repository has no commit yet, so there is no change to measure. Commit once, or ${doWithout}.`,
    )
  }
  throw new UserError(
    git.isShallow()
      ? `This shallow clone does not reach the merge base of ${choice.name} and HEAD. Run "git fetch --unshallow". ` +
          `${FULL_HISTORY}`
      : `${choice.name} and HEAD have no merge base. Set ${baseOption} to the branch that this one started from.`,
  )
}

function firstParentOf(git: Git, { target }: PullRequestMerge, branch: string): PatchBase {
  if (git.commitOf(target))
    return { name: branch, origin: "the first parent of GitHub's merge commit", mergeBase: target }
  throw new UserError(
    'This shallow clone has the merge commit of the pull request, but not its parents. Set "fetch-depth: ' +
      '2" for actions/checkout.',
  )
}

const from = (origin: string, names: (string | undefined)[]): Choice[] =>
  names.flatMap(name => (name ? [{ name, origin }] : []))

const LOCAL_DEFAULTS = from('a local branch, as there is no remote', ['main', 'master'])

function pullRequestTargets(env: NodeJS.ProcessEnv, onRemotes: OnRemotes): Choice[] {
  const branchIn = (variable: string): Choice[] =>
    env[variable] ? from(variable, [...onRemotes(env[variable]), env[variable]]) : []
  return [
    ...branchIn('GITHUB_BASE_REF'),
    // GitLab does not fetch the target branch for a merge request's pipeline, so a runner's copy may be stale.
    ...['CI_MERGE_REQUEST_TARGET_BRANCH_SHA', 'CI_MERGE_REQUEST_DIFF_BASE_SHA'].flatMap(variable =>
      from(variable, [env[variable]]),
    ),
    ...branchIn('CI_MERGE_REQUEST_TARGET_BRANCH_NAME'),
  ]
}

function defaultBranches(git: Git, env: NodeJS.ProcessEnv, onRemotes: OnRemotes): Choice[] {
  const heads = onRemotes('HEAD').map(head => git.ask('symbolic-ref', '--quiet', '--short', `refs/remotes/${head}`))
  // Only `git clone` records the default branch; CI systems fetch instead.
  const usual = [env.CI_DEFAULT_BRANCH, 'main', 'master'].flatMap(branch => (branch ? onRemotes(branch) : []))
  return [
    ...from('the default branch of the remote', heads),
    ...from('taken as the default branch of the remote', usual),
  ]
}

function unknownBase(name: string | undefined, baseOption: string): string {
  if (name === undefined) {
    return (
      'No base was found: CI names no pull request, and there is no default branch. ' +
      `Set ${baseOption}, or run "git remote set-head origin --auto".`
    )
  }
  return (
    `The base ${JSON.stringify(name)} is not in this repository. Correct ${baseOption}, ` +
    `or fetch the branch with "git fetch origin". ${FULL_HISTORY}`
  )
}
