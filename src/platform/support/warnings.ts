import colors from 'tinyrainbow'

export const WARNING_IDS = [
  'include-matches-nothing',
  'file-does-not-compile',
  'unusable-source-map',
  'missing-source-map',
  'split-off-code',
  'unreadable-original',
  'unclosed-ignore-start',
  'oxc-unavailable',
  'options-have-no-effect',
  'changed-file-not-measured',
  'unmatched-hits',
  'surprising-pattern',
  'blob-from-elsewhere',
  'stale-blob',
  'source-changed',
  'unread-v8-hints',
  'uncounted-code',
  'records-not-saved',
  'baseline-not-saved',
] as const

export type WarningId = (typeof WARNING_IDS)[number]

export interface Warning {
  id: WarningId
  message: string
}

/** Prints each distinct warning once per run, unless its id is silenced. */
export class Warnings {
  private readonly printed = new Set<string>()

  constructor(
    private readonly silenced: readonly WarningId[],
    private readonly print: (text: string) => void,
  ) {}

  add({ id, message }: Warning): void {
    if (this.silenced.includes(id) || this.printed.has(message)) return
    this.printed.add(message)
    this.print(`${colors.yellow(`vitest-istanbul warning [${id}]`)} ${message}`)
  }

  get messages(): string[] {
    return [...this.printed].sort()
  }

  reset(): void {
    this.printed.clear()
  }
}
