// Tells whether an edit since a stored commit can have changed what a record's tests do. When unsure, it can.
import { basename, dirname } from 'node:path'
import type { EditKind } from '../../platform/git/edited-files'
import { foldersAbove, isInside, realPath, relativePath } from '../../platform/support/files'
import { isProse } from '../../platform/support/prose'
import type { RecordedRun } from '../../record/formats/format'
import type { WorkspacePackage } from '../../record/model/packages'
import { topFolderOf } from '../records/used-paths'
import { InstalledPackages, LOCK_FILES } from '../trace/installed-packages'
import type { Workspace } from './workspace'

/** Tools look for these in the folders above a package, where nothing sees them read. */
const INHERITED = /^(\.env|\.babelrc|babel\.config\.|\.?postcss|\.swcrc|\.browserslistrc|\.nvmrc|\.node-version)/

const nameIn = (version: string): string => version.replace(/(?<=.)@.*/, '')

/** The packages of which a record's tests ran a build or a command, and so may depend on any file. */
export function builtPackagesOf(
  { origin }: RecordedRun,
  workspace: Workspace,
  listing: Set<string>,
): WorkspacePackage[] {
  return (origin.used ?? [])
    .filter(({ file, usedAs, hash }) => usedAs === 'command' || (hash !== undefined && !listing.has(file)))
    .map(({ file }) => workspace.packageOf(file))
    .filter(one => one !== workspace.top)
}

export class WorkspaceEdits {
  private readonly installed = new InstalledPackages()
  private readonly files: string[]

  constructor(
    private readonly workspace: Workspace,
    /** The files that git does not ignore. All paths here are absolute. */
    private readonly listing: Set<string>,
    private readonly edits: Map<string, EditKind>,
  ) {
    this.files = [...edits.keys()].sort()
  }

  /** Names such an edit, in words that follow "as". */
  whyOutdated(record: RecordedRun): string | undefined {
    const { workspace, files } = this
    const own = workspace.packagesOf(record.run)
    const inOwn = files.find(file => own.includes(workspace.packageOf(file)))
    if (inOwn) return this.describe(inOwn)
    const needed = workspace.withDependencies([...own, ...builtPackagesOf(record, workspace, this.listing)])
    const inNeeded = files.find(file => needed.has(workspace.packageOf(file)))
    if (inNeeded) return `${this.describe(inNeeded)}, and it depends on ${workspace.packageOf(inNeeded).name}`
    return this.whyUsedIsEdited(record) ?? this.whyInstalledDiffer(record)
  }

  private whyUsedIsEdited({ run, origin: { used, startsProcess } }: RecordedRun): string | undefined {
    const { workspace, files, edits } = this
    const paths = [...run.files.keys(), ...(used ?? []).map(({ file }) => file)]
    // A folder among the edits is a submodule or a link.
    const wanted = new Set([...paths, ...[...new Set(paths.map(path => dirname(path)))].flatMap(withFoldersAbove)])
    const folders = used?.filter(({ usedAs }) => usedAs) ?? []
    const isUsed = (edited: string): boolean =>
      wanted.has(edited) ||
      folders.some(
        ({ file, usedAs }) => isInside(file, edited) && (usedAs !== 'entries' || edits.get(edited) !== 'changed'),
      ) ||
      (INHERITED.test(basename(edited)) && isInside(dirname(edited), run.root))
    const found = files.find(isUsed)
    if (found) return `${this.describe(found)}, which its tests use`

    const mayMatter = files.filter(file => !isProse(this.nameOf(file)) && !LOCK_FILES.includes(basename(file)))
    if (!used && mayMatter[0]) return `${this.describe(mayMatter[0])}, and its record does not say what it uses`
    const shared = startsProcess && mayMatter.find(file => workspace.packageOf(file) === workspace.top)
    return shared ? `${this.describe(shared)}, and its tests start a process that may use that` : undefined
  }

  private whyInstalledDiffer({ run, origin: { installed } }: RecordedRun): string | undefined {
    const { names = [], versions = [] } = installed ?? {}
    const patches = this.files.filter(file => file.endsWith('.patch'))
    const patch = patches.find(file => versions.some(one => basename(file).includes(basename(nameIn(one)))))
    if (patch) return `${this.describe(patch)}, which patches a package that it uses`

    const lock = this.files.find(file => LOCK_FILES.includes(basename(file)) && isInside(dirname(file), run.root))
    // Yarn's Plug'n'Play has no folders to look for packages in.
    if (!versions.length) return lock && this.describe(lock)
    const now = new Set(this.installed.versionsFor(realPath(run.root), topFolderOf(run.root), names))
    const present = new Set(Array.from(now, nameIn))
    // This job need not install what the others do, unless the lock file has changed.
    const other = versions.find(version => !now.has(version) && (lock || present.has(nameIn(version))))
    return other && `${lock ? `${this.describe(lock)}, and ` : ''}${other}, which it ran with, is not installed`
  }

  private describe(file: string): string {
    return `${this.nameOf(file)} ${this.edits.get(file)}`
  }

  private nameOf(file: string): string {
    return relativePath(this.workspace.top.folder, file)
  }
}

const withFoldersAbove = (folder: string): string[] => [folder, ...foldersAbove(folder)]
