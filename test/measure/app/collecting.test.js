// Each way for a page to go away has a line of its own in src/marks.js, whose hits are counted.
import { readdirSync } from 'node:fs'
import { expect, onTestFinished } from 'vitest'
import { browserSpec, build, freePort, playwright, serveArgs, withApp } from '../../support/app.js'
import { eventually } from '../../support/explorer.js'
import { skipWithoutBrowser, test } from '../../support/harness.js'

const marks = names => `export const marks = {\n${names.map(name => `  ${name}: () => 1,\n`).join('')}}\n`

function app(create, names, files, options) {
  const project = create(
    withApp({
      ...options,
      files: {
        'index.html': '<script type="module" src="/main.js"></script>',
        'main.js': `import { marks } from './src/marks.js'
          globalThis.mark = name => marks[name]()
          globalThis.inWorker = (name, ending) => new Promise(resolve => {
            const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' })
            worker.onmessage = () => resolve(ending === 'terminate' && worker.terminate())
            worker.postMessage([name, ending])
          })
          import serviceWorker from './service-worker.js?worker&url'
          globalThis.inServiceWorker = async name => {
            const { installing } = await navigator.serviceWorker.register(serviceWorker, { type: 'module' })
            const { port1, port2 } = new MessageChannel()
            installing.postMessage(name, [port2])
            await new Promise(resolve => (port1.onmessage = resolve))
          }
          import worklet from './worklet.js?worker&url'
          async function nodeIn(context, name) {
            await context.audioWorklet.addModule(worklet)
            return new AudioWorkletNode(context, 'marking', { processorOptions: { name } })
          }
          globalThis.inWorklet = async name => {
            const node = await nodeIn(new AudioContext(), name)
            node.port.postMessage('')
            await new Promise(resolve => (node.port.onmessage = resolve))
            return node.context
          }
          globalThis.renderOffline = async name => {
            const context = new OfflineAudioContext(1, 128, 44100)
            ;(await nodeIn(context, name)).connect(context.destination)
            await context.startRendering()
          }`,
        'service-worker.js': `import { marks } from './src/marks.js'
          onmessage = ({ data, ports }) => (ports[0].postMessage(''), setTimeout(marks[data]))`,
        'worklet.js': `import { marks } from './src/marks.js'
          registerProcessor('marking', class extends AudioWorkletProcessor {
            constructor({ processorOptions: { name } }) {
              super()
              this.process = () => void (name.startsWith('offline') && marks[name]())
              this.port.onmessage = () => (this.port.postMessage(''), marks[name]())
            }
          })`,
        'worker.js': `import { marks } from './src/marks.js'
          onmessage = ({ data: [name, ending] }) => (marks[name](), postMessage(''), ending === 'close' && close())`,
        'src/marks.js': marks(names),
        ...files,
      },
    }),
  )
  project.hits = async (folder = 'coverage-app') => {
    const { exit, output } = await project.cli(['merge', folder, '--out', 'merged'])
    expect(exit, output).toBe(0)
    const { f } = project.json('merged/coverage-final.json')[project.path('src/marks.js')]
    return Object.fromEntries(names.map((name, id) => [name, f[id]]))
  }
  return project
}

const MARK = `const mark = (frame, name) => frame.evaluate(name => mark(name), name)`

test('each hit is kept, and counted once', async ({ create, skip }) => {
  skipWithoutBrowser(skip)
  const cases = {
    navigation: `await mark(page, NAME); await page.goto('/?next')`,
    otherOrigin: `await mark(page, NAME); await page.goto('about:blank')`,
    reload: `await mark(page, NAME); await page.reload()`,
    ownNavigation: `await page.evaluate(name => { location.href = '/?own'; mark(name) }, NAME)
      await page.waitForURL('/?own')`,
    pageHide: `await page.evaluate(name => addEventListener('pagehide', () => mark(name)), NAME)
      await page.goto('/?hidden')`,
    popUp: `const [popUp] = await Promise.all([page.waitForEvent('popup'),
        page.evaluate(() => void open('/'))])
      await popUp.waitForLoadState()
      await Promise.all([popUp.waitForEvent('close'),
        popUp.evaluate(name => void setTimeout(() => (mark(name), close())), NAME)])`,
    frame: `await addFrame(page); await mark(page.frames()[1], NAME)`,
    removedFrame: `await addFrame(page); await mark(page.frames()[1], NAME)
      await page.evaluate(() => document.querySelector('iframe').remove())`,
    worker: `await page.evaluate(name => inWorker(name), NAME)`,
    endedWorker: `await page.evaluate(name => inWorker(name, 'terminate'), NAME)`,
    closedWorker: `await page.evaluate(name => inWorker(name, 'close'), NAME)`,
    leftWorker: `await page.evaluate(name => inWorker(name), NAME); await page.reload()`,
    closedPage: `await mark(page, NAME); await page.close()`,
    closedContext: `const own = await browser.newContext(); const tab = await own.newPage()
      await tab.goto('/'); await mark(tab, NAME); await own.close()`,
    ownPage: `const tab = await browser.newPage(); await tab.goto('/'); await mark(tab, NAME)`,
    newContent: `await page.setContent('<p>New</p>'); await mark(page, NAME); await page.goto('/?next')`,
    openDialog: `await new Promise(resolve => {
        page.on('dialog', resolve)
        page.evaluate(name => (mark(name), alert(name)), NAME).catch(() => {})
      })`,
    serviceWorker: `await page.evaluate(name => inServiceWorker(name), NAME)`,
    worklet: `await page.evaluate(name => inWorklet(name), NAME)`,
    closedWorklet: `await page.evaluate(name => inWorklet(name).then(context => context.close()), NAME)`,
    offlineWorklet: `await page.evaluate(name => renderOffline(name), NAME)`,
    zeroed: `await mark(page, NAME)
      await page.evaluate(() => Object.values(__coverage__).forEach(file => (file.f = {})))`,
  }
  const tests = Object.entries(cases).map(
    ([name, body]) =>
      `test('${name}', async ({ page, browser }) => { await page.goto('/'); ${body.replaceAll('NAME', `'${name}'`)} })`,
  )
  const addFrame = `const addFrame = page => page.evaluate(() => new Promise(onload =>
    document.body.append(Object.assign(document.createElement('iframe'), { src: '/', onload }))))`
  const project = app(create, [...Object.keys(cases), 'never'], {
    'a.e2e.js': browserSpec([MARK, addFrame, ...tests].join('\n')),
  })
  await build(project)
  expect(await playwright(project, 'preview')).not.toContain('vitest-istanbul warning')
  expect(await project.hits()).toEqual({ ...Object.fromEntries(Object.keys(cases).map(name => [name, 1])), never: 0 })
})

test('the run that merges tells of a page that crashed', async ({ create, skip }) => {
  skipWithoutBrowser(skip)
  const body = `test('fine', ({ page }) => page.goto('/').then(() => {}))
    test('crash', async ({ page }) => {
      await page.goto('/?token=secret')
      const session = await page.context().newCDPSession(page)
      session.send('Page.crash').catch(() => {})
      await page.waitForEvent('crash')
    })`
  const project = app(create, ['never'], { 'a.e2e.js': browserSpec(body) })
  const LOSS = /In "crash", http:[/\d.:]+ crashed\./
  expect(await playwright(project, 'dev')).toMatch(LOSS)
  expect((await project.cli(['merge', 'coverage-app', '--out', 'merged'])).output).toMatch(LOSS)
})

test('workers, retries and shards add up, and an earlier run does not', async ({ create, skip }) => {
  skipWithoutBrowser(skip)
  const marking = name => `test('${name}', async ({ page, name }, { retry }) => {
    await page.goto('/')
    await page.evaluate(name => mark(name), '${name}')
    test.expect(retry > 0 || name !== '${name}').toBe(true)
  })`
  // This file is CommonJS, and has fixtures of its own.
  const own = `const { withCoverage } = require('vitest-istanbul/playwright')
    const test = withCoverage(require('@playwright/test').test.extend({ name: 'flaky' }))`
  const files = { 'a.e2e.cjs': [own, ...['first', 'flaky'].map(marking)].join('\n'), 'data/mine.txt': '' }
  const project = app(create, ['first', 'flaky'], files)
  await build(project)
  const run = (...args) =>
    playwright(project, 'preview', { args, config: { retries: 1, fullyParallel: true, use: { coverageDir: 'data' } } })
  await run('--workers=2')
  expect(await project.hits('data')).toEqual({ first: 1, flaky: 2 })
  await run('--shard=1/2')
  expect(await project.hits('data')).toEqual({ first: 1, flaky: 0 })
  await run('--shard=2/2')
  expect(await project.hits('data')).toEqual({ first: 1, flaky: 2 })
  expect(project.exists('data/mine.txt')).toBe(true)

  await build(project, {})
  expect(await run('--grep=first')).toMatch(/No page had coverage counters.*VITE_COVERAGE=true/)
  expect(readdirSync(project.path('data'))).toEqual(['mine.txt'])
})

test('after a hot update, the new text is counted', async ({ create, skip }) => {
  skipWithoutBrowser(skip)
  const body = `import { readFileSync, writeFileSync } from 'node:fs'
    ${MARK}
    test('update', async ({ page }) => {
      await page.goto('/')
      await mark(page, 'before')
      await page.waitForFunction(() => globalThis.isConnected)
      writeFileSync('src/marks.js', readFileSync('src/marks.js', 'utf8').replace('1', '2'))
      await page.waitForFunction(() => mark('before') === 2)
      await mark(page, 'after')
    })`
  const main = `import { marks } from './src/marks.js'
    globalThis.mark = name => marks[name]()
    import.meta.hot.accept('./src/marks.js', next => (globalThis.mark = name => next.marks[name]()))
    import.meta.hot.on('vite:ws:connect', () => (globalThis.isConnected = true))
    setTimeout(() => (globalThis.isConnected = true), 2000)`
  const project = app(create, ['before', 'after'], { 'a.e2e.js': browserSpec(body), 'main.js': main })
  await playwright(project, 'dev')
  expect(await project.hits()).toEqual({ before: 1, after: 1 })
})

test("Playwright's own collector and nyc can use the data, and it still shows when it is stale", async ({
  create,
  skip,
}) => {
  skipWithoutBrowser(skip)
  const body = `import { test } from '@playwright/test'
    test('t', async ({ page }) => { await page.goto('/'); await page.evaluate("mark('ran')") })`
  const project = app(create, ['ran', 'never'], { 'a.e2e.js': body })
  // Playwright 1.66 has its collector behind this undocumented option.
  const config = { reporter: [['coverage', { outputDir: 'own' }]], use: { trace: { mode: 'on', _coverage: true } } }
  await playwright(project, 'dev', { config })
  expect(await project.hits('own')).toEqual({ ran: 1, never: 0 })
  await project.tool('nyc report --temp-dir own --reporter json --report-dir by-nyc')
  expect(project.coverage('by-nyc/coverage-final.json')['src/marks.js'].functions).toEqual([1, 2])

  project.write({ 'src/marks.js': marks(['ran', 'never']).replace('1', '2') })
  expect((await project.cli(['merge', 'own', '--out', 'merged'])).output).toContain(
    'is stale: src/marks.js has changed',
  )
})

test('what the dev server renders is counted, for each run of a server that stays', async ({ create, skip }) => {
  skipWithoutBrowser(skip)
  const rendering = `{ name: 'render', configureServer(server) {
    server.middlewares.use('/render', async ({ url }, response) => {
      const { marks } = await server.ssrLoadModule('/src/marks.js')
      response.end(String(marks[url.slice(1)]()))
    })
  } }`
  const body = `for (const name of ['one', 'two'])
    test(name, ({ request }) => request.get('/render/' + name).then(() => {}))`
  const project = app(create, ['one', 'two'], { 'a.e2e.js': browserSpec(body) }, { plugins: [rendering] })
  await playwright(project, 'dev')
  expect(await project.hits()).toEqual({ one: 1, two: 1 })

  const port = await freePort()
  const server = project.node(serveArgs(project, 'dev', port), { env: { VITE_COVERAGE: 'true' } })
  onTestFinished(() => server.child.kill('SIGKILL'))
  await eventually(() =>
    fetch(`http://127.0.0.1:${port}/render/one`).then(
      ({ ok }) => ok,
      () => false,
    ),
  ).toBe(true)
  await playwright(project, 'dev', { port, args: ['--grep=two'] })
  expect(await project.hits()).toEqual({ one: 0, two: 1 })
  expect(project.coverage('merged/coverage-final.json')['src/marks.js'].lines[1]).toBe(1)
})
