import type { Browser, BrowserContext, Frame, Page, Worker } from '@playwright/test'
import type { TestRun } from '../../../record/model/test-catalog'
import { AppHits, type SeenCounts } from '../app-hits'
import { AWAIT_WORKERS, BINDING, INIT_SCRIPT, TAKE_SNAPSHOT } from './in-page'

/** A page that is stuck in a loop or behind a dialog does not answer. */
const PATIENCE_MS = 5000

/** Collects the hits of all pages of one of Playwright's workers. */
export class PageCollector {
  readonly hits = new AppHits()
  /** The test that is running, or the test file when none is. */
  test: TestRun | undefined
  hasSeenPage = false
  private readonly contexts = new Map<BrowserContext, SeenCounts>()
  private readonly pagesWithWorkers = new WeakSet<Page>()

  constructor(private readonly warn: (message: string) => void) {}

  /** A context must have its script before it has a page, and Playwright's event for a new context does not wait. */
  watchBrowser(browser: Browser): void {
    const newContext = browser.newContext.bind(browser)
    browser.newContext = async (...args) => this.watch(await newContext(...args))
    this.readBeforeClose(browser, () => this.readAll())
  }

  async watch(context: BrowserContext): Promise<BrowserContext> {
    if (this.contexts.has(context)) return context
    const seen: SeenCounts = new Map()
    this.contexts.set(context, seen)
    context.once('close', () => this.contexts.delete(context))
    this.readBeforeClose(context, () => this.read(context))
    const watchPage = (page: Page): void => {
      page.on('framenavigated', frame => (this.hasSeenPage ||= frame.url().startsWith('http')))
      page.once('worker', () => this.pagesWithWorkers.add(page))
      this.readBeforeClose(page, () => this.readPage(page, seen))
    }
    context.on('page', watchPage).pages().forEach(watchPage)
    await context.exposeFunction(BINDING, (snapshot: string) => this.hits.add(snapshot, seen, this.test))
    await context.addInitScript(INIT_SCRIPT)
    return context
  }

  async readAll(): Promise<void> {
    await Promise.all(Array.from(this.contexts.keys(), context => this.read(context)))
  }

  async read(context: BrowserContext): Promise<void> {
    const seen = this.contexts.get(context)
    if (seen) await Promise.all(context.pages().map(page => this.readPage(page, seen)))
  }

  private async readPage(page: Page, seen: SeenCounts): Promise<void> {
    // A lazy frame that has not begun to load has no address, and would never answer.
    const realms = [...page.frames().filter(frame => frame.url()), ...page.workers()]
    const snapshots = await Promise.all(realms.map(realm => this.ask(realm, TAKE_SNAPSHOT)))
    for (const snapshot of snapshots) if (snapshot) this.hits.add(snapshot, seen, this.test)
    if (this.pagesWithWorkers.has(page)) await this.ask(page.mainFrame(), AWAIT_WORKERS)
  }

  /** A realm that has gone gives no answer. It sent its hits as it went. */
  private async ask(realm: Frame | Worker, script: string): Promise<string | void> {
    let timer: NodeJS.Timeout | undefined
    const silence = new Promise<void>(resolve => (timer = setTimeout(resolve, PATIENCE_MS))).then(() =>
      this.warn(`${realm.url()} did not answer, so its latest hits are missing.`),
    )
    const answer = (realm as Frame).evaluate<string>(script).catch(() => {})
    return Promise.race([answer, silence]).finally(() => clearTimeout(timer))
  }

  /** Closing gives a page no time to send anything, and Playwright has no event before it. */
  private readBeforeClose(closable: Browser | BrowserContext | Page, read: () => Promise<void>): void {
    const close = closable.close.bind(closable)
    closable.close = async (options?: { reason?: string }) => {
      await read()
      return close(options)
    }
  }
}
