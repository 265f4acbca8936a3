const QUIET_MS = 2000
const REDRAW_MS = 100
export const CLEAR_LINE = '\r\u001B[2K'

/** A one-line counter that appears on a terminal once the work has taken two seconds. */
export class Progress {
  private nextDraw = performance.now() + QUIET_MS
  private visible = false
  private done = 0

  constructor(
    private readonly label: string,
    private readonly total: number,
  ) {}

  step(): void {
    this.done++
    if (!process.stderr.isTTY || performance.now() < this.nextDraw) return
    this.nextDraw = performance.now() + REDRAW_MS
    this.visible = true
    process.stderr.write(`${CLEAR_LINE}${this.label} ${this.done}/${this.total}`)
  }

  clear(): void {
    if (this.visible) process.stderr.write(CLEAR_LINE)
    this.visible = false
  }
}
