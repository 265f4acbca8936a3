import type { Git } from './git'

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
    return branch === 'HEAD' ? [] : this.searched.map(name => `${name}/${branch}`).filter(ref => this.branches.has(ref))
  }

  /** The default branch of each remote. Only `git clone` records it, so CI's word and the usual names count too. */
  defaults(named: string | undefined): string[] {
    return this.searched.flatMap(name => {
      const usual = (branches: (string | undefined)[]): string[] => branches.map(branch => `${name}/${branch}`)
      const choices = named ? usual([named]) : [this.branches.get(`${name}/HEAD`), ...usual(['main', 'master'])]
      return choices.find(ref => ref && this.branches.has(ref)) ?? []
    })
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
    const branch = name && this.branchOf(name)
    const wanted = branch && (/^[\da-f]{40,64}$/.test(branch) ? branch : `+${branch}:refs/remotes/${remote}/${branch}`)
    const words = [remote, wanted ?? `+refs/heads/*:refs/remotes/${remote}/*`].map(shellWord)
    return `git fetch ${this.git.isShallow() ? '--unshallow ' : ''}${words.join(' ')}`
  }
}
