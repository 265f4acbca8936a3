// Tells whether an edit since a stored commit can have changed what a record's tests do. When unsure, it can.
import { basename, dirname } from 'node:path'
import type { EditKind } from '../../platform/git/edited-files'
import { foldersAbove, isInside, relativePath } from '../../platform/support/files'
import { isProse } from '../../platform/support/prose'
import type { RecordedRun } from '../../record/formats/format'
import type { WorkspacePackage } from '../../record/model/packages'
import { isCodeFile } from '../../syntax/parsing/original'
import type { Freshness } from '../records/freshness'
import { LOCK_FILES, nameInVersion } from '../trace/installed-packages'
import type { Workspace } from './workspace'

/** Tools look for these in the folders above a package, where nothing sees them read. */
const INHERITED = /^(\.env|\.babelrc|babel\.config\.|\.?postcss|\.swcrc|\.browserslistrc|\.nvmrc|\.node-version)/

/** No test, build or generator reads these. */
const OF_OTHER_TOOLS = /^(\.?(prettier|(es|style|commit)lint)|\.(lintstaged|editorconfig|git|vscode|idea|husky))/

/** Files with the same stem answer to the same import, or one is the mock of the other. */
const stemOf = (file: string): string => file.replace('/__mocks__/', '/').replace(/(\/index|(?<!\/))\.\w+$/, '')

/** The files that a record's tests loaded, and that git ignores. Something has built or generated them. */
const builtFilesOf = ({ origin: { used = [] } }: RecordedRun, listing: Set<string>): string[] =>
  used.flatMap(({ file, hash, usedAs }) => (hash !== undefined && !usedAs && !listing.has(file) ? file : []))

/** The packages of which a record's tests ran a build or a command, and so may depend on any file. */
export function builtPackagesOf(record: RecordedRun, workspace: Workspace, listing: Set<string>): WorkspacePackage[] {
  const commands = record.origin.used?.flatMap(({ file, usedAs }) => (usedAs === 'command' ? file : [])) ?? []
  return [...commands, ...builtFilesOf(record, listing)].map(workspace.packageOf).filter(one => one !== workspace.top)
}

export class WorkspaceEdits {
  private readonly files: string[]

  constructor(
    private readonly workspace: Workspace,
    private readonly freshness: Freshness,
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

  private whyUsedIsEdited(record: RecordedRun): string | undefined {
    const { run, origin } = record
    // A manifest is judged by its hash, so that a new version number does not count.
    const used = origin.used?.filter(({ usedAs }) => usedAs !== 'manifest')
    const { workspace, files, edits } = this
    const paths = [...run.files.keys(), ...(used ?? []).map(({ file }) => file)]
    // A folder among the edits is a submodule or a link.
    const wanted = new Set([...paths, ...[...new Set(paths.map(path => dirname(path)))].flatMap(withFoldersAbove)])
    const stems = new Set(paths.map(stemOf))
    const folders = used?.filter(({ usedAs }) => usedAs) ?? []
    const isUsed = (edited: string): boolean =>
      wanted.has(edited) ||
      (edits.get(edited) === 'was added' && stems.has(stemOf(edited))) ||
      folders.some(
        ({ file, usedAs }) => isInside(file, edited) && (usedAs !== 'entries' || edits.get(edited) !== 'changed'),
      ) ||
      (INHERITED.test(basename(edited)) && isInside(dirname(edited), run.root))
    const found = files.find(isUsed)
    if (found) return `${this.describe(found)}, which its tests use`

    const isHarmless = (name: string): boolean =>
      isProse(name) || name.startsWith('vitest.config.') || OF_OTHER_TOOLS.test(name) || LOCK_FILES.includes(name)
    const mayMatter = files.filter(file => !isHarmless(this.nameOf(file)))
    if (!used && mayMatter[0]) return `${this.describe(mayMatter[0])}, and its record does not say what it uses`
    const shared = mayMatter.find(file => workspace.packageOf(file) === workspace.top)
    if (!shared) return undefined
    if (origin.startsProcess) return `${this.describe(shared)}, and its tests start a process that may use that`
    const built = builtFilesOf(record, this.listing).find(isCodeFile)
    return built && `${this.describe(shared)}, and its tests load ${this.nameOf(built)}, which may be built from that`
  }

  private whyInstalledDiffer(record: RecordedRun): string | undefined {
    const versions = record.origin.installed?.versions ?? []
    const patches = this.files.filter(file => file.endsWith('.patch'))
    const patch = patches.find(file => versions.some(one => basename(file).includes(basename(nameInVersion(one)))))
    if (patch) return `${this.describe(patch)}, which patches a package that it uses`

    const lock = this.files.find(
      file => LOCK_FILES.includes(basename(file)) && isInside(dirname(file), record.run.root),
    )
    // Yarn's Plug'n'Play has no folders to look for packages in.
    if (!versions.length) return lock && this.describe(lock)
    // This job need not install what the others do, unless the lock file has changed.
    const gone = this.freshness.versionsGone(record).find(({ isPresent }) => isPresent || lock)
    return gone && `${lock ? `${this.describe(lock)}, and ` : ''}${gone.version}, which it ran with, is not installed`
  }

  private describe(file: string): string {
    return `${this.nameOf(file)} ${this.edits.get(file)}`
  }

  private nameOf(file: string): string {
    return relativePath(this.workspace.top.folder, file)
  }
}

const withFoldersAbove = (folder: string): string[] => [folder, ...foldersAbove(folder)]
