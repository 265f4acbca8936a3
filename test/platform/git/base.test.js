import { describe, expect, test } from 'vitest'
import { findBase } from '../../../src/platform/git/base.ts'
import { Git } from '../../../src/platform/git/git.ts'
import { applyRemedy, EMPTY_CLONE, fetchOf, jobOf, mergeRef, onGitHub, shell } from '../../support/clones.js'
import { inRepository } from '../../support/repository.js'

/**
 * `develop` is ahead of the default branch `main`. `work` left it at `fork`, has two commits, and is to be merged into
 * it. `develop` has moved on since.
 */
const withOrigin = work =>
  inRepository({ 'a.js': '' }, ({ root }) => {
    const commit = 'c() { touch $1; git add .; git commit -qm $1; }'
    const history = 'git checkout -qB main; c m; git checkout -qb develop; c d1; git tag fork; git checkout -qB work'
    shell(root, `${commit}; ${history}; c w1; c w2; git checkout -q develop; c d2; ${mergeRef('develop')}`)
    shell(root, 'git checkout -q main; git config uploadpack.allowAnySHA1InWant true')
    const names = ['main', 'main^', 'fork', 'develop', 'work']
    const ids = shell(root, `git rev-parse ${names.join(' ')}; git tag -d fork`).split('\n')
    return work(root, Object.fromEntries(names.map((name, index) => [name, ids[index]])))
  })

const baseOf = (job, env = {}, given) => findBase(new Git(job), given, env)
function faultOf(...args) {
  try {
    return `No fault: ${JSON.stringify(baseOf(...args))}`
  } catch (error) {
    return error.message
  }
}

const CLONE = 'git clone -q $URL .'
const MERGE_REF = 'refs/pull/7/merge'
const pullRequest = ids => ({ pull_request: { base: { ref: 'develop', sha: ids.fork }, head: { sha: ids.work } } })
const gitHubs = (name, more) => (ids, job) => onGitHub(job, name, pullRequest(ids), more)
const ON_PULL_REQUEST = { GITHUB_BASE_REF: 'develop', GITHUB_REF: MERGE_REF }
const drone = ids => ({
  DRONE: 'true',
  DRONE_BUILD_EVENT: 'pull_request',
  DRONE_TARGET_BRANCH: 'develop',
  DRONE_COMMIT_SHA: ids.work,
})
const azure = ids => ({
  TF_BUILD: 'True',
  SYSTEM_PULLREQUEST_TARGETBRANCH: 'refs/heads/develop',
  SYSTEM_PULLREQUEST_SOURCECOMMITID: ids.work,
})
const woodpecker = ids => ({
  CI_PIPELINE_EVENT: 'pull_request',
  CI_COMMIT_BRANCH: 'develop',
  CI_COMMIT_TARGET_BRANCH: 'develop',
  CI_COMMIT_SHA: ids.work,
})
const codeBuild = () => ({ CODEBUILD_BUILD_ID: 'a:1', CODEBUILD_WEBHOOK_BASE_REF: 'refs/heads/develop' })
const intoLocalTarget = `${EMPTY_CLONE}; git fetch -q origin develop; git checkout -q develop; git fetch -q origin work`

/** For each job: how it clones, its variables, and the commit that the change is against. */
const PULL_REQUESTS = {
  'GitHub': [fetchOf(MERGE_REF, 2), gitHubs('pull_request', ON_PULL_REQUEST), 'develop'],
  'GitHub, with all of the history': [fetchOf(MERGE_REF, 50), gitHubs('pull_request', ON_PULL_REQUEST), 'develop'],
  'GitHub, on the head': [
    `${CLONE}; git checkout -q work`,
    gitHubs('pull_request', { ...ON_PULL_REQUEST, GITHUB_SHA: 'f'.repeat(40) }),
    'fork',
  ],
  'a review on GitHub': [fetchOf(MERGE_REF, 2), gitHubs('pull_request_review'), 'develop'],
  'pull_request_target, on the merge commit': [
    fetchOf(MERGE_REF, 2),
    (ids, job) => gitHubs('pull_request_target', { GITHUB_SHA: ids.main, GITHUB_REF: 'refs/heads/main' })(ids, job),
    'develop',
  ],
  "GitHub's merge queue, after the branch has taken the commit": [
    `${fetchOf(MERGE_REF, 2)}; git update-ref refs/remotes/origin/develop HEAD`,
    (ids, job) =>
      onGitHub(job, 'merge_group', { merge_group: { base_ref: 'refs/heads/develop', base_sha: ids.develop } }),
    'develop',
  ],
  'GitLab, with a stale copy of the target': [
    `${fetchOf('work', 20)}; git update-ref refs/remotes/origin/develop HEAD~3`,
    ids => ({ CI_MERGE_REQUEST_TARGET_BRANCH_NAME: 'develop', CI_MERGE_REQUEST_DIFF_BASE_SHA: ids.fork }),
    'fork',
  ],
  'GitLab, in a fork whose branch of that name holds the change': [
    `${fetchOf('work', 20)}; git update-ref refs/remotes/origin/develop HEAD^`,
    ids => ({
      CI_MERGE_REQUEST_TARGET_BRANCH_NAME: 'develop',
      CI_MERGE_REQUEST_DIFF_BASE_SHA: ids.fork,
      CI_MERGE_REQUEST_PROJECT_ID: '1',
      CI_PROJECT_ID: '2',
    }),
    'fork',
  ],
  "GitLab's merged results": [
    fetchOf(MERGE_REF, 20),
    ids => ({
      CI_MERGE_REQUEST_TARGET_BRANCH_NAME: 'develop',
      CI_MERGE_REQUEST_DIFF_BASE_SHA: ids.fork,
      CI_MERGE_REQUEST_TARGET_BRANCH_SHA: ids.develop,
    }),
    'develop',
  ],
  'Azure Pipelines': [fetchOf(MERGE_REF, 2), azure, 'develop'],
  'Jenkins': [
    `${EMPTY_CLONE}; git fetch -q origin work:refs/remotes/origin/PR-7 develop; ` +
      'git checkout -q origin/PR-7; git merge -q origin/develop',
    () => ({ JENKINS_URL: 'http://localhost/', CHANGE_TARGET: 'develop', BRANCH_NAME: 'PR-7' }),
    'develop',
  ],
  'Bitbucket': [
    'git clone -q --branch=work --depth=50 $URL .; git fetch -q origin develop; git merge -q FETCH_HEAD',
    ids => ({ BITBUCKET_PR_DESTINATION_BRANCH: 'develop', BITBUCKET_COMMIT: ids.work.slice(0, 12) }),
    'develop',
  ],
  'Buildkite': [
    `${CLONE}; git checkout -q origin/work`,
    () => ({ BUILDKITE: 'true', BUILDKITE_PULL_REQUEST: '7', BUILDKITE_PULL_REQUEST_BASE_BRANCH: 'develop' }),
    'fork',
  ],
  "Buildkite's merge queue": [
    `${CLONE}; git fetch -q origin ${MERGE_REF}; git checkout -q FETCH_HEAD`,
    ids => ({ BUILDKITE_MERGE_QUEUE_BASE_BRANCH: 'develop', BUILDKITE_MERGE_QUEUE_BASE_COMMIT: ids.develop }),
    'develop',
  ],
  'Drone': [`${intoLocalTarget}; git merge -q FETCH_HEAD`, drone, 'develop'],
  'Woodpecker': [`${intoLocalTarget}; git reset -q --hard FETCH_HEAD`, woodpecker, 'fork'],
  'Travis': [
    `git clone -q --depth=50 $URL .; git fetch -q origin +${MERGE_REF}:; git checkout -q FETCH_HEAD`,
    ids => ({ TRAVIS_PULL_REQUEST: '7', TRAVIS_BRANCH: 'develop', TRAVIS_PULL_REQUEST_SHA: ids.work }),
    'develop',
  ],
  'CodeBuild': [`${CLONE}; git checkout -q origin/work`, codeBuild, 'fork'],
}

describe('in a pull request', () => {
  test.for(Object.entries(PULL_REQUESTS))('the base on %s is the target', ([, [script, variables, expected]]) => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, script)
      const env = variables(ids, job)
      expect(baseOf(job, env)).toMatchObject({
        mergeBase: ids[expected],
        origin: expect.not.stringContaining('default'),
      })
      for (const given of ['develop', 'origin/develop']) expect(baseOf(job, env, given).mergeBase).toBe(ids[expected])
    })
  })

  test('a checkout without the change is an error', () => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, CLONE)
      expect(faultOf(job, gitHubs('pull_request_target')(ids, job))).toMatch(
        /pull_request_target event, the base branch/,
      )
      expect(faultOf(job, onGitHub(job, 'issue_comment', { issue: { pull_request: {} } }))).toContain('is checked out')
      shell(job, 'git checkout -q develop')
      for (const env of [drone(ids), codeBuild(), gitHubs('pull_request')(ids, job)])
        expect(faultOf(job, env)).toContain('already holds the commit under test')
      shell(job, 'git checkout -q work')
      expect(faultOf(job, drone(ids), 'HEAD')).toContain('already holds the commit under test')
    })
  })

  test("a comment's event, which names no target, gets the parent of GitHub's merge commit", () => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, fetchOf(MERGE_REF, 2))
      const env = onGitHub(job, 'issue_comment', { issue: { pull_request: {} } }, { GITHUB_SHA: ids.main })
      expect(baseOf(job, env).mergeBase).toBe(ids.develop)
    })
  })

  test("another base than the target is not replaced by CI's merge", () => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, fetchOf(MERGE_REF, 2))
      expect(faultOf(job, gitHubs('pull_request', ON_PULL_REQUEST)(ids, job), 'release')).toContain('not in this repo')
    })
  })
})

describe('on a push', () => {
  const PUSHES = {
    GitHub: (before, job) => onGitHub(job, 'push', { before }, { GITHUB_REF: 'refs/heads/main' }),
    GitLab: before => ({ CI_DEFAULT_BRANCH: 'main', CI_COMMIT_BRANCH: 'main', CI_COMMIT_BEFORE_SHA: before }),
    Jenkins: before => ({ JENKINS_URL: 'http://localhost/', BRANCH_NAME: 'main', GIT_PREVIOUS_COMMIT: before }),
    Drone: before => ({ DRONE_BUILD_EVENT: 'push', DRONE_TARGET_BRANCH: 'main', DRONE_COMMIT_BEFORE: before }),
    Woodpecker: before => ({
      CI_PIPELINE_EVENT: 'push',
      CI_PREV_PIPELINE_EVENT: 'push',
      CI_COMMIT_BRANCH: 'main',
      CI_PREV_COMMIT_SHA: before,
    }),
    Travis: before => ({ TRAVIS_PULL_REQUEST: 'false', TRAVIS_BRANCH: 'main', TRAVIS_COMMIT_RANGE: `${before}...a` }),
    CodeBuild: before => ({
      CODEBUILD_BUILD_ID: 'a:1',
      CODEBUILD_WEBHOOK_HEAD_REF: 'refs/heads/main',
      CODEBUILD_WEBHOOK_PREV_COMMIT: before,
    }),
  }

  test.for(Object.entries(PUSHES))('%s gives the commit before it, or a doubt', ([, variables]) => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, CLONE)
      for (const given of [undefined, 'origin/main']) {
        const base = baseOf(job, variables(ids['main^'], job), given)
        expect([base.mergeBase, base.doubt]).toEqual([ids['main^'], undefined])
      }
      for (const before of ['0'.repeat(40), 'f'.repeat(40), ids.main])
        expect(baseOf(job, variables(before, job)).doubt).toContain('names no earlier commit')
    })
  })

  test('a service that names no earlier commit leaves a doubt, and another branch is against the default', () => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, CLONE)
      const builds = branch => [
        { TF_BUILD: 'True', BUILD_SOURCEBRANCH: `refs/heads/${branch}` },
        { BITBUCKET_BUILD_NUMBER: '1', BITBUCKET_BRANCH: branch },
        { BUILDKITE: 'true', BUILDKITE_PULL_REQUEST: 'false', BUILDKITE_BRANCH: branch },
        { JENKINS_URL: 'http://localhost/', GIT_BRANCH: `origin/${branch}` },
        { CIRCLECI: 'true', CIRCLE_BRANCH: branch },
      ]
      const tag = onGitHub(job, 'push', {}, { GITHUB_REF: 'refs/tags/v1' })
      for (const env of [...builds('main'), tag, { CODEBUILD_BUILD_ID: 'a:1' }])
        expect(baseOf(job, env).doubt).toContain('names no earlier commit')
      shell(job, 'git checkout -q work')
      const scheduled = onGitHub(job, 'schedule', {}, { GITHUB_REF: 'refs/heads/main', GITHUB_SHA: ids.main })
      for (const env of [
        ...builds('work'),
        scheduled,
        onGitHub(job, 'push', { ref: 'refs/heads/work', before: ids.fork }),
      ])
        expect(baseOf(job, env)).toEqual({ name: 'origin/main', origin: expect.any(String), mergeBase: ids.main })
    })
  })
})

describe('outside CI', () => {
  test.for(['main', 'master'])('with no remote, the base is the local %s', name => {
    inRepository({ 'a.js': '' }, ({ root, git }) => {
      git('branch', '-M', 'main', name)
      expect(baseOf(root)).toMatchObject({ name, origin: expect.stringContaining('no remote') })
    })
  })

  test('the nearest copy of a branch wins over a fork or a local one that is behind', () => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, `${CLONE}; git remote add upstream $URL; git checkout -q work`)
      shell(job, 'git update-ref refs/remotes/upstream/main origin/develop')
      for (const given of [undefined, 'main'])
        expect(baseOf(job, {}, given)).toMatchObject({ name: 'upstream/main', mergeBase: ids.fork })
      expect(['origin/main', 'HEAD', 'HEAD~2'].map(given => baseOf(job, {}, given).mergeBase)).toEqual([
        ids.main,
        ids.work,
        ids.fork,
      ])
    })
  })

  test('a branch that was pushed to a deploy remote is no base', () => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, `${CLONE}; git checkout -q work; git init -q --bare ../staging`)
      shell(job, 'git remote add staging ../staging; git push -q staging work:main')
      expect([baseOf(job).mergeBase, baseOf(job, {}, 'main').mergeBase]).toEqual([ids.main, ids.main])
    })
  })

  test('a default branch that was renamed does not stay the base', () => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, `${CLONE}; git checkout -q work; git update-ref refs/remotes/origin/master main^`)
      shell(job, 'git remote set-head origin master')
      expect(baseOf(job)).toMatchObject({ mergeBase: ids.main, origin: expect.stringContaining('taken as') })
    })
  })

  test('a merge that is not committed counts as made', () => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, `${CLONE}; git checkout -q work; git merge -q --no-commit origin/develop`)
      expect(baseOf(job, {}, 'develop').mergeBase).toBe(ids.develop)
    })
  })
})

describe('the remedy works as printed', () => {
  const SINGLE = 'git clone -q --depth=1 --branch=work $URL .'
  const CASES = {
    'without a default branch': [SINGLE, () => ({}), undefined, 'main'],
    'for a branch': [SINGLE, () => ({}), 'develop', 'fork'],
    'for a branch of the remote': [SINGLE, () => ({}), 'origin/develop', 'fork'],
    'in a clone with all history': ['git clone -q --single-branch --branch=work $URL .', () => ({}), 'develop', 'fork'],
    'for a merge base': [
      `${SINGLE}; git fetch -q --depth=1 origin develop:refs/remotes/origin/develop`,
      codeBuild,
      undefined,
      'fork',
    ],
    'for a revision': [SINGLE, () => ({}), 'HEAD~2', 'fork'],
    'for a target whose local branch is the change': [
      `${fetchOf('work', 1)}; git checkout -qb develop`,
      woodpecker,
      undefined,
      'fork',
    ],
    "for a merge's parents": [fetchOf(MERGE_REF, 1), azure, undefined, 'develop'],
    "for a queue's base": [
      fetchOf(MERGE_REF, 1),
      (ids, job) => onGitHub(job, 'merge_group', { merge_group: { base_sha: ids.develop } }),
      undefined,
      'develop',
    ],
    'for the commit before a push': [
      'git clone -q --depth=1 $URL .',
      (ids, job) => onGitHub(job, 'push', { ref: 'refs/heads/main', before: ids['main^'] }),
      undefined,
      'main^',
    ],
  }

  test.for(Object.entries(CASES))('%s', ([, [script, variables, given, expected]]) => {
    withOrigin((origin, ids) => {
      const job = jobOf(origin, script)
      const env = variables(ids, job)
      applyRemedy(job, faultOf(job, env, given))
      expect(baseOf(job, env, given).mergeBase).toBe(ids[expected])
    })
  })

  test("for a branch whose name has a shell's characters", () => {
    withOrigin((origin, ids) => {
      const name = "it's;$(false)"
      new Git(origin).run(['branch', name, 'develop'])
      const job = jobOf(origin, SINGLE)
      applyRemedy(job, faultOf(job, {}, name))
      expect(baseOf(job, {}, name).mergeBase).toBe(ids.fork)
    })
  })
})
