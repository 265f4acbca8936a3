// What the command, the process that holds Vitest, and Vitest's workers say to each other.
import type { Failure } from './failures'

/** The globals that switches and loops call. */
export const SWITCH_KEY = '__vitest_istanbul_switch__'
export const STEP_KEY = '__vitest_istanbul_step__'
/** The global list of the switches that were reached before those were set. */
export const EARLY_KEY = '__vitest_istanbul_early__'
/** The provided value that holds each test file's list of `Order`s, by its path. */
export const ORDERS_KEY = 'vitest-istanbul:mutate'

/** One run of one test file. */
export interface FileJob {
  /** The file's index in `ProjectFacts.testFiles`. */
  testFile: number
  /** The ids of the mutants that are on. */
  mutants?: number[]
  /** How many rounds of loops and calls of switches are taken to be endless. */
  maxSteps?: number
  /** The factor by which the project's timeouts are stretched. */
  patience: number
  stopsAtFailure?: boolean
  /** In a search, the job is left out unless one of the file's earlier jobs has failed, or the last of them. */
  onlyAfterFailureOf?: 'any' | 'the last'
}

export interface Order extends FileJob {
  /** The file to which the worker appends its events, one on each line. */
  log: string
  timeouts: { testTimeout: number; hookTimeout: number }
  /** Present when the worker has run other test files, and keeps their modules. */
  kept?: { hasMocks: boolean }
  /** Present when processes and threads that the tests start are watched. */
  subprocesses?: { preload: string; ticket: { runtime: string }; project: string }
}

/** A line of the log is one of these, with spaces between its parts. `test` is `-` outside any test. */
export type WorkerEvent =
  | ['started']
  | ['early', mutant: number]
  | ['reached' | 'differs', mutant: number, test: string]
  | ['steps', count: number]
  | ['endless']
  | ['failed', test: string]
  | ['ended', passedTests: number]
  | ['needless']

export interface JobResult {
  tests: { id: string; name: string; hasPassed: boolean }[]
  failures: Failure[]
  events: WorkerEvent[]
  milliseconds: number
  /** The part of that time which is not starting and importing. */
  inTests?: number
}

export interface SearchResult {
  /** Those of each job. */
  events: WorkerEvent[][]
  hasCrashed: boolean
}

export interface TestFile {
  path: string
  project: string
  /** Its tests run in a browser, where mutants are not switched on. */
  isInBrowser: boolean
  /** Its pool can run several files in one worker, and keep their modules. */
  canKeepWorker: boolean
  /** The longer of its project's timeouts for tests and hooks. */
  timeout: number
}

export interface ProjectFacts {
  root: string
  testFiles: TestFile[]
  /** The files that coverage includes, if it has patterns to list them by. */
  sources: string[]
  /** Why the patterns select no file, if they do not. */
  whyEmpty?: string
  /** The files that the configs import. */
  configImports: string[]
  hasTypeTests: boolean
  hasProjects: boolean
  reportsDirectory: string
  reporters: [name: string, options: Record<string, unknown>][]
  ignoreClassMethods: string[]
  /** The config sets a limit for coverage runs. */
  hasGates: boolean
  /** These two of `coverage.istanbul`, as they were written. */
  patch: unknown
  mutate: unknown
  /** As `setUpOf` gives it, unless flags have changed what the tests do. */
  setUp?: string
}

/** A source that has mutants. Both texts are without BOM and have plain line feeds. */
export interface SwitchedSource {
  path: string
  text: string
  switched: string
}

/** Where mutants cannot be switched on, as seen in a run. */
export interface Unreachable {
  /** The ids of the mutants that `globalSetup` reached. */
  inGlobalSetup: number[]
  /** The sources that were compiled, but without their switches. */
  unswitched: string[]
  /** The sources that Node loaded without Vite, each with the line and column ranges that did not run there. */
  inSubprocesses: { path: string; unrun: { start: number; end: number }[] }[]
  /** Sentences about subprocesses that could not be watched. */
  problems: string[]
}

/** What a test file's imports, and those of its set-up, show. */
export interface Imports {
  /** The paths of the mutated sources among them. */
  sources: string[]
  /** It may load code in a way that no import shows. */
  mayLoadMore: boolean
  /** Some of its modules do not compile, so that their imports are not known. */
  isBroken: boolean
}

export interface VitestStart {
  /** Vitest's own options, from its flags. */
  flags?: Record<string, unknown>
  /** Where Vitest is started, if not in the current folder. */
  cwd?: string
  /** The folders whose tests are left to others. */
  without?: string[]
}

/** What the command can ask of the process that holds Vitest. */
export interface Requests {
  open: (start: VitestStart) => Promise<ProjectFacts>
  /** Returns those of the files that coverage includes, less tests, set-up files and configs. */
  select: (files: string[]) => Promise<string[]>
  /** From now on, these sources have their switches. With none, nothing is changed, not even loops. */
  load: (sources: SwitchedSource[]) => Promise<void>
  /** Has the following runs watch subprocesses, until `unreachable` is asked. */
  watchSubprocesses: () => Promise<void>
  unreachable: () => Promise<Unreachable>
  /** For each test file, what it imports of the sources that are loaded. */
  imports: () => Promise<Imports[]>
  /** No two jobs may have the same test file. A job that never started has no result. */
  run: (jobs: FileJob[]) => Promise<(JobResult | undefined)[]>
  /** Runs the jobs one after another in a worker that is kept. */
  search: (jobs: FileJob[]) => Promise<SearchResult>
}

export type Reply = { value: unknown } | { error: string } | { progress: 'started' | 'ended'; testFile: number }
