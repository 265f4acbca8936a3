import { CLEAR_LINE } from '../../support/progress'

/** Without a terminal, a line is printed for each stage and then this often. */
const LOG_EVERY_MS = 10_000

/** Says on standard error how far a run is. On a terminal, that is one line which is drawn again. */
export class StatusLine {
  private stage = ''
  private nextLog = 0
  private isVisible = false

  show(stage: string, detail: string): void {
    const text = `${stage}: ${detail}`
    if (process.stderr.isTTY) {
      process.stderr.write(CLEAR_LINE + text.slice(0, (process.stderr.columns || Infinity) - 1))
      this.isVisible = true
    } else if (stage !== this.stage || performance.now() > this.nextLog) {
      console.error(text)
      this.nextLog = performance.now() + LOG_EVERY_MS
    }
    this.stage = stage
  }

  clear(): void {
    if (this.isVisible) process.stderr.write(CLEAR_LINE)
    this.isVisible = false
  }
}
