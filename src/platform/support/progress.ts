const CLEAR_LINE = '\r\u001B[2K'
const QUIET_MS = 2000
const REDRAW_MS = 100
const LOG_EVERY_MS = 10_000

/**
 * Says on standard error how far some work is. On a terminal, that is one line which is drawn again, once the work has
 * taken two seconds. Work that `isLong` shows at once, and without a terminal prints a line now and then.
 */
export class Progress {
  private stage: string | undefined
  private nextAt: number
  private isVisible = false

  constructor(private readonly isLong = false) {
    this.nextAt = performance.now() + QUIET_MS
  }

  show(stage: string, detail: string): void {
    const { isTTY, columns } = process.stderr
    const isDue = performance.now() >= this.nextAt || (this.isLong && (isTTY || stage !== this.stage))
    if (!isDue || !(isTTY || this.isLong)) return
    const text = `${stage}: ${detail}`
    process.stderr.write(isTTY ? CLEAR_LINE + text.slice(0, (columns || Infinity) - 1) : `${text}\n`)
    this.stage = stage
    this.nextAt = performance.now() + (isTTY ? REDRAW_MS : LOG_EVERY_MS)
    this.isVisible = isTTY
  }

  clear(): void {
    if (this.isVisible) process.stderr.write(CLEAR_LINE)
    this.isVisible = false
  }
}
