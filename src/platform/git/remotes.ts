import type { Git } from './git'

export const USUAL_DEFAULTS = ['main', 'master']

/** Quotes a word for a shell, so that a branch's name cannot be taken for a command. */
export const shellWord = (word: string): string =>
  /^[\p{L}\d_+:@./-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`

/** A repository's remotes and their branches, with `origin` first. */
export class Remotes {
  readonly names: string[]
  /** Each branch as `origin/main`, with the branch that it points to if it is a remote's `HEAD`. */
  private readonly branches: Map<string, string>

  constructor(private readonly git: Git) {
    const lines = (...args: string[]): string[] => (git.ask(...args) ?? '').split('\n').filter(Boolean)
    this.names = lines('remote').sort((a, b) => +(b === 'origin') - +(a === 'origin'))
    const refs = lines('for-each-ref', '--format=%(refname:lstrip=2) %(symref:lstrip=2)', 'refs/remotes')
    this.branches = new Map(refs.map(ref => ref.split(' ') as [string, string]))
  }

  /** CI may fetch into `origin/…` without setting that remote up. */
  private get searched(): string[] {
    return this.names.length ? this.names : ['origin']
  }

  /** The copies of a branch that the remotes have. */
  copiesOf(branch: string): string[] {
    const copies = branch === 'HEAD' ? [] : this.searched.map(name => `${name}/${branch}`)
    return copies.filter(ref => this.branches.has(ref) && !this.isDeployment(ref))
  }

  /** A further remote that one pushes to, as for deploying, may have any branch under the name `main`. */
  private isDeployment(ref: string): boolean {
    if ([this.searched[0], 'upstream'].some(name => ref.startsWith(`${name}/`))) return false
    return this.git.ask('reflog', '-1', '--format=%gs', `refs/remotes/${ref}`, '--') === 'update by push'
  }

  /** Only `git clone` records a remote's default branch, and a rename outdates that. So the usual names count too. */
  defaults(named: string | undefined): { ref: string; isGuess: boolean }[] {
    const recorded = named
      ? this.copiesOf(named)
      : this.searched.flatMap(name => this.branches.get(`${name}/HEAD`) || [])
    const guessed = named ? [] : USUAL_DEFAULTS.flatMap(branch => this.copiesOf(branch))
    return [...new Set([...recorded, ...guessed])]
      .filter(ref => !this.isDeployment(ref))
      .map(ref => ({ ref, isGuess: !recorded.includes(ref) }))
  }

  /** The branch that a name such as `origin/main` or `refs/heads/main` stands for. */
  branchOf(name: string): string {
    const short = name.replace(/^(refs\/)?(heads|remotes)\//, '')
    const ref = this.branches.get(short) || short
    const remote = this.searched.find(remote => ref.startsWith(`${remote}/`))
    return remote ? ref.slice(remote.length + 1) : ref
  }

  /**
   * The command that fetches a branch or a commit, and in a shallow clone the whole history. A plain `git fetch` would
   * get only the branch that a single-branch clone has.
   */
  fetchCommand(name?: string): string {
    const remote = this.searched.find(remote => name?.startsWith(`${remote}/`)) ?? this.searched[0]!
    const branch = this.branchOf(name ?? '')
    const isCommit = /^[\da-f]{40,64}$/.test(branch)
    // Only a whole commit id or a ref can be asked for. `HEAD~1` or a short id has to come with the branches.
    const isRef = !/^(HEAD|[\da-f]{7,})?$|[~^]|@\{/.test(branch)
    const wanted = isCommit ? branch : isRef ? `+${branch}:refs/remotes/${remote}/${branch}` : undefined
    const words = [remote, wanted ?? `+refs/heads/*:refs/remotes/${remote}/*`].map(shellWord)
    return `git fetch ${this.git.isShallow() ? '--unshallow ' : ''}${words.join(' ')}`
  }
}
