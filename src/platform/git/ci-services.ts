// What each CI service says about the commit under test.
import { quietly } from '../support/errors'
import { tryRead } from '../support/files'

export interface CiJob {
  /** What started the job, in words. */
  cause: string
  /** Absent outside a pull request or a merge queue. */
  pullRequest?: {
    /** The branch that it goes into. */
    target?: string
    /** The variable that names it, unless the event does. */
    variable?: string
    /** Commits of that branch, by where they are named. Each may be out of date. */
    targetCommits?: Record<string, string | undefined>
    /** In a merge queue, the commit that the change was put on. */
    queuedOn?: string
    /** The job runs in a fork, whose own branch of that name is not the target. */
    runsInFork?: boolean
    /** Its own last commit. */
    head?: string
    /** A commit in which the service has merged it into its target, as the second parent. */
    mergeCommit?: string
    /** A commit that the service checks out by default, although it lacks the change. */
    wrongCheckout?: string
  }
  /** Outside a pull request, the branch that is built, and its commit before the push. */
  branch?: string
  before?: string
  /** That branch's commit, where a job may check out another. */
  commit?: string
  defaultBranch?: string
  /** The setting that fetches the whole history. */
  fullHistory: string
}

type Env = NodeJS.ProcessEnv
type Facts = Omit<CiJob, 'cause' | 'fullHistory'> & { event?: string }

interface Service {
  name: string
  /** Any of these variables shows that the job runs there. */
  signs: string[]
  fullHistory: string
  read: (env: Env) => Facts
}

const SERVICES: Service[] = [
  // Woodpecker comes before GitLab, whose names it shares.
  {
    name: 'Woodpecker',
    signs: ['CI_PIPELINE_EVENT', 'CI_COMMIT_TARGET_BRANCH'],
    fullHistory: '"partial: false" for the clone step',
    read: env => ({
      pullRequest: into(env, 'CI_COMMIT_TARGET_BRANCH', { head: env.CI_COMMIT_SHA }),
      branch: env.CI_COMMIT_BRANCH,
      // The pipeline before may be that of a pull request.
      before: env.CI_PREV_PIPELINE_EVENT === 'push' ? env.CI_PREV_COMMIT_SHA : undefined,
      defaultBranch: env.CI_REPO_DEFAULT_BRANCH,
    }),
  },
  {
    name: 'GitHub',
    signs: ['GITHUB_EVENT_NAME', 'GITHUB_EVENT_PATH', 'GITHUB_BASE_REF'],
    fullHistory: '"fetch-depth: 0" for actions/checkout',
    read: readGitHub,
  },
  {
    name: 'GitLab',
    signs: ['GITLAB_CI', 'CI_DEFAULT_BRANCH', 'CI_MERGE_REQUEST_TARGET_BRANCH_NAME', 'CI_MERGE_REQUEST_DIFF_BASE_SHA'],
    fullHistory: 'GIT_DEPTH: 0',
    read(env) {
      const { CI_MERGE_REQUEST_TARGET_BRANCH_SHA, CI_MERGE_REQUEST_DIFF_BASE_SHA } = env
      const targetCommits = { CI_MERGE_REQUEST_TARGET_BRANCH_SHA, CI_MERGE_REQUEST_DIFF_BASE_SHA }
      const runsInFork = !!env.CI_MERGE_REQUEST_PROJECT_ID && env.CI_MERGE_REQUEST_PROJECT_ID !== env.CI_PROJECT_ID
      const more = { targetCommits, runsInFork, head: env.CI_MERGE_REQUEST_SOURCE_BRANCH_SHA }
      return {
        pullRequest:
          into(env, 'CI_MERGE_REQUEST_TARGET_BRANCH_NAME', more) ??
          into(env, 'CI_EXTERNAL_PULL_REQUEST_TARGET_BRANCH_NAME') ??
          (Object.values(targetCommits).some(Boolean) ? more : undefined),
        branch: env.CI_COMMIT_BRANCH,
        before: env.CI_COMMIT_BEFORE_SHA,
        defaultBranch: env.CI_DEFAULT_BRANCH,
      }
    },
  },
  {
    name: 'Azure Pipelines',
    signs: ['TF_BUILD', 'SYSTEM_PULLREQUEST_TARGETBRANCH'],
    fullHistory: '"fetchDepth: 0" for the checkout step',
    read: env => ({
      pullRequest: into(env, 'SYSTEM_PULLREQUEST_TARGETBRANCH', { head: env.SYSTEM_PULLREQUEST_SOURCECOMMITID }),
      branch: env.BUILD_SOURCEBRANCH,
    }),
  },
  {
    name: 'Jenkins',
    signs: ['JENKINS_URL', 'CHANGE_TARGET'],
    fullHistory: 'a clone that is not shallow',
    read: env => ({
      pullRequest: into(env, 'CHANGE_TARGET'),
      branch: env.BRANCH_NAME ?? env.GIT_BRANCH?.replace(/^(refs\/remotes\/)?origin\//, ''),
      before: env.GIT_PREVIOUS_COMMIT,
    }),
  },
  {
    name: 'Bitbucket',
    signs: ['BITBUCKET_BUILD_NUMBER', 'BITBUCKET_PR_DESTINATION_BRANCH'],
    fullHistory: '"depth: full" under "clone"',
    read: env => ({
      pullRequest: into(env, 'BITBUCKET_PR_DESTINATION_BRANCH', {
        targetCommits: { BITBUCKET_PR_DESTINATION_COMMIT: env.BITBUCKET_PR_DESTINATION_COMMIT },
        head: env.BITBUCKET_COMMIT,
      }),
      branch: env.BITBUCKET_BRANCH,
    }),
  },
  {
    name: 'Buildkite',
    signs: ['BUILDKITE', 'BUILDKITE_PULL_REQUEST_BASE_BRANCH', 'BUILDKITE_MERGE_QUEUE_BASE_COMMIT'],
    fullHistory: 'BUILDKITE_GIT_CLONE_FLAGS without --depth',
    read: env => ({
      pullRequest: env.BUILDKITE_MERGE_QUEUE_BASE_COMMIT
        ? { target: env.BUILDKITE_MERGE_QUEUE_BASE_BRANCH, queuedOn: env.BUILDKITE_MERGE_QUEUE_BASE_COMMIT }
        : into(env.BUILDKITE_PULL_REQUEST === 'false' ? {} : env, 'BUILDKITE_PULL_REQUEST_BASE_BRANCH'),
      branch: env.BUILDKITE_BRANCH,
      defaultBranch: env.BUILDKITE_PIPELINE_DEFAULT_BRANCH,
    }),
  },
  {
    name: 'Drone',
    signs: ['DRONE', 'DRONE_BUILD_EVENT'],
    fullHistory: 'no "depth" under "clone"',
    read: env => ({
      // A push has a target branch too.
      pullRequest: into(env.DRONE_BUILD_EVENT === 'pull_request' ? env : {}, 'DRONE_TARGET_BRANCH', {
        head: env.DRONE_COMMIT_SHA,
      }),
      branch: env.DRONE_TARGET_BRANCH,
      before: env.DRONE_COMMIT_BEFORE,
      defaultBranch: env.DRONE_REPO_BRANCH,
    }),
  },
  {
    name: 'Travis',
    signs: ['TRAVIS', 'TRAVIS_PULL_REQUEST'],
    fullHistory: '"depth: false" under "git"',
    read: env => ({
      pullRequest: into(Number(env.TRAVIS_PULL_REQUEST) ? env : {}, 'TRAVIS_BRANCH', {
        head: env.TRAVIS_PULL_REQUEST_SHA,
      }),
      branch: env.TRAVIS_BRANCH,
      before: env.TRAVIS_COMMIT_RANGE?.split('..')[0],
    }),
  },
  {
    name: 'CodeBuild',
    signs: ['CODEBUILD_BUILD_ID', 'CODEBUILD_WEBHOOK_BASE_REF'],
    fullHistory: 'the git clone depth "Full"',
    read: env => ({
      pullRequest: into(env, 'CODEBUILD_WEBHOOK_BASE_REF'),
      branch: env.CODEBUILD_WEBHOOK_HEAD_REF,
      before: env.CODEBUILD_WEBHOOK_PREV_COMMIT,
    }),
  },
  // CircleCI does not name a pull request's target, so the default branch stands in for it.
  {
    name: 'CircleCI',
    signs: ['CIRCLECI'],
    fullHistory: 'the checkout method "full"',
    read: env => ({ branch: env.CIRCLE_BRANCH }),
  },
]

const into = (env: Env, variable: string, more?: CiJob['pullRequest']): CiJob['pullRequest'] =>
  env[variable] ? { target: env[variable], variable, ...more } : undefined

interface GitHubPullRequest {
  base?: { ref?: string; sha?: string }
  head?: { sha?: string }
}

interface GitHubEvent {
  pull_request?: GitHubPullRequest
  merge_group?: { base_ref?: string; base_sha?: string }
  workflow_run?: { event?: string; head_sha?: string; pull_requests?: GitHubPullRequest[] }
  issue?: { pull_request?: object }
  ref?: string
  before?: string
  repository?: { default_branch?: string }
}

function readGitHub(env: Env): Facts {
  const payload = quietly(() => JSON.parse(tryRead(env.GITHUB_EVENT_PATH ?? '') ?? '') as GitHubEvent) ?? {}
  const { merge_group: queue, workflow_run: earlierRun, issue } = payload
  const event = env.GITHUB_EVENT_NAME
  const facts = { event, defaultBranch: payload.repository?.default_branch }
  if (queue) return { ...facts, pullRequest: { target: queue.base_ref, queuedOn: queue.base_sha } }

  const followsPullRequest = earlierRun?.event?.startsWith('pull_request')
  const request = payload.pull_request ?? (followsPullRequest ? earlierRun!.pull_requests?.[0] : undefined)
  const runsOnBase = Boolean(event === 'pull_request_target' || followsPullRequest || issue?.pull_request)
  if (!request && !runsOnBase && !env.GITHUB_BASE_REF)
    return { ...facts, branch: env.GITHUB_REF ?? payload.ref, before: payload.before, commit: env.GITHUB_SHA }
  const { GITHUB_REF = '/merge', GITHUB_SHA = 'HEAD' } = env
  const pullRequest = {
    target: request?.base?.ref,
    ...into(env, 'GITHUB_BASE_REF'),
    targetCommits: { "the base in GitHub's event": request?.base?.sha },
    head: request?.head?.sha ?? earlierRun?.head_sha,
    mergeCommit: env.GITHUB_BASE_REF && GITHUB_REF.endsWith('/merge') ? GITHUB_SHA : undefined,
    wrongCheckout: runsOnBase ? env.GITHUB_SHA : undefined,
  }
  return { ...facts, pullRequest }
}

const branchName = (ref: string | undefined): string | undefined => ref?.replace(/^refs\/heads\//, '') || undefined

/** Undefined outside the services that are known. */
export function ciJob(env: Env): CiJob | undefined {
  const service = SERVICES.find(({ signs }) => signs.some(name => env[name]))
  if (!service) return undefined
  const { event, pullRequest, branch, before, commit, defaultBranch } = service.read(env)
  const shared = {
    cause: event ? `${service.name}'s ${event} event` : `this job on ${service.name}`,
    fullHistory: `On ${service.name}, use ${service.fullHistory}.`,
    defaultBranch: branchName(defaultBranch),
  }
  if (pullRequest) return { ...shared, pullRequest: { ...pullRequest, target: branchName(pullRequest.target) } }
  // Services write a commit that does not exist as zeros.
  return { ...shared, commit, branch: branchName(branch), before: /[^0]/.test(before ?? '') ? before : undefined }
}
