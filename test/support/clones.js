// Clones a repository as CI services do.
import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const ENVIRONMENT = {
  PATH: process.env.PATH,
  GIT_CONFIG_NOSYSTEM: '1',
  ...Object.fromEntries(
    ['AUTHOR', 'COMMITTER'].flatMap(role => [
      [`GIT_${role}_NAME`, 'test'],
      [`GIT_${role}_EMAIL`, 'test@example.com'],
    ]),
  ),
}

export const shell = (cwd, script, env) =>
  execFileSync('sh', ['-ec', script], { cwd, env: { ...ENVIRONMENT, ...env }, encoding: 'utf8', stdio: 'pipe' }).trim()

/** Runs `script` in a new folder beside the repository, which `$URL` names, and returns that folder. */
export function jobOf(origin, script, name = 'job') {
  const job = join(origin, '..', name)
  mkdirSync(job)
  shell(job, script, { URL: `file://${origin}` })
  return job
}

export const EMPTY_CLONE = 'git init -q; git remote add origin $URL'

/** The script of a job that has only one ref. */
export const fetchOf = (ref, depth) =>
  `${EMPTY_CLONE}; git fetch -q --depth=${depth} origin ${ref}; git checkout -q FETCH_HEAD`

/** Merges `work` into a branch as a host does for a pull request, under `refs/pull/7/merge`. */
export const mergeRef = target =>
  `git checkout -q --detach ${target}; ` +
  'git merge -q --no-ff -m "Merge $(git rev-parse work) into $(git rev-parse HEAD)" work; ' +
  'git update-ref refs/pull/7/merge HEAD'

/** The variables of a job on GitHub. */
export function onGitHub(job, name, event, more) {
  const path = `${job}-${name}.json`
  writeFileSync(path, JSON.stringify(event))
  const sha = shell(job, 'git rev-parse HEAD')
  return { GITHUB_ACTIONS: 'true', GITHUB_EVENT_NAME: name, GITHUB_EVENT_PATH: path, GITHUB_SHA: sha, ...more }
}

/** Runs the command that a message gives as its remedy. */
export const applyRemedy = (cwd, message) => shell(cwd, /[Rr]un "(git [^"]+)"/.exec(message)[1])
