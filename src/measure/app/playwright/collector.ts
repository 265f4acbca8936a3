import { basename } from 'node:path'
import type { Browser, BrowserContext, Frame, Page, Worker } from '@playwright/test'
import type { TestRun } from '../../../record/model/test-catalog'
import { AppHits, type SeenCounts } from '../app-hits'
import { AWAIT_WORKERS, BINDING, INIT_SCRIPT, TAKE_SNAPSHOT } from './in-page'

/** A page that is stuck in a loop does not answer. */
const PATIENCE_MS = 5000

/** A query or a user name may hold a secret, and the data may be uploaded. */
const addressOf = (realm: { url: () => string }): string => realm.url().replace(/[?#].*|(?<=\/\/)[^/]*@/gs, '')

/** A frame without an address of its own, such as `about:srcdoc`, has the origin of its parent. */
function originOf(frame: Frame): string {
  const parent = frame.parentFrame()
  return parent && frame.url().startsWith('about:') ? originOf(parent) : frame.url().split('/', 3).join('/')
}

/** Collects the hits of all pages of one of Playwright's workers. */
export class PageCollector {
  readonly hits = new AppHits()
  /** The test that is running, or the test file when none is. */
  test: TestRun | undefined
  hasSeenPage = false
  private readonly contexts = new Map<BrowserContext, SeenCounts>()
  private readonly pagesWithWorkers = new WeakSet<Page>()
  /** The origin of the frame that has a dialog open. */
  private readonly dialogs = new WeakMap<Page, string>()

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
      page.once('crash', () => this.lose(`${addressOf(page)} crashed`))
      this.readBeforeClose(page, () => this.readPage(page, seen))
    }
    context.on('page', watchPage).pages().forEach(watchPage)
    await context.exposeBinding(BINDING, ({ page, frame }, snapshot: string, hasDialog?: boolean) => {
      if (snapshot) this.hits.add(snapshot, seen, this.test)
      else if (hasDialog) this.dialogs.set(page, originOf(frame))
      else this.dialogs.delete(page)
    })
    await context.addInitScript(INIT_SCRIPT)
    return context
  }

  async readAll(): Promise<void> {
    await Promise.all(Array.from(this.contexts.keys(), context => this.read(context)))
  }

  async read(context: BrowserContext): Promise<void> {
    const seen = this.contexts.get(context)
    if (!seen) return
    const workers = context.serviceWorkers().map(worker => this.readRealm(worker, seen))
    await Promise.all([...context.pages().map(page => this.readPage(page, seen)), ...workers])
  }

  private async readPage(page: Page, seen: SeenCounts): Promise<void> {
    // A lazy frame that has not begun to load has no address, and would never answer.
    const frames = page.frames().filter(frame => frame.url() && originOf(frame) !== this.dialogs.get(page))
    await Promise.all([...frames, ...page.workers()].map(realm => this.readRealm(realm, seen)))
    if (this.pagesWithWorkers.has(page) && !this.dialogs.has(page)) await this.ask(page.mainFrame(), AWAIT_WORKERS)
  }

  private async readRealm(realm: Frame | Worker, seen: SeenCounts): Promise<void> {
    const [snapshot, haveWorkletsAnswered = true] = (await this.ask<[string, boolean]>(realm, TAKE_SNAPSHOT)) ?? []
    if (snapshot) this.hits.add(snapshot, seen, this.test)
    if (!haveWorkletsAnswered) this.lose(`an AudioWorklet of ${addressOf(realm)} did not answer`)
  }

  /** A realm that has gone gives no answer. It sent its hits as it went. */
  private async ask<Answer>(realm: Frame | Worker, script: string): Promise<Answer | undefined> {
    let timer: NodeJS.Timeout | undefined
    const silence = new Promise<void>(resolve => (timer = setTimeout(resolve, PATIENCE_MS))).then(
      () => void this.lose(`${addressOf(realm)} did not answer`),
    )
    const answer = (realm as Frame).evaluate<Answer>(script).catch(() => undefined)
    return Promise.race([answer, silence]).finally(() => clearTimeout(timer))
  }

  /** The loss goes into the data too, so that the run which merges it can tell why code seems not to have run. */
  private lose(cause: string): void {
    const sentence = `In ${JSON.stringify(this.test?.name ?? basename(this.test?.file ?? 'a fixture'))}, ${cause}.`
    if (!this.hits.losses.has(sentence)) this.warn(`${sentence} Its latest hits are missing.`)
    this.hits.losses.add(sentence)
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
