// The explorer on 2,000 files and 400,000 lines: the time to write it beside the html reporter's, and to use it.
import { statSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { fullChromium, withPage } from '../test/support/chromium.js'
import { printTable } from './measure.js'
import { workloads } from './workloads.js'

async function writingTimes(project, order) {
  const args = order.map(name => `--coverage.reporter=${name}`)
  const { exit, output } = await project.run(args, { env: { DEBUG: 'vitest:coverage' } })
  if (exit !== 0) throw new Error(output)
  return ['explorer', 'html'].map(name => Number(new RegExp(`${name} report: (\\d+) ms`).exec(output)[1]))
}

/** In a new browser, from asking for the page until a search has narrowed the list, and on until a source shows. */
const usingTimes = path =>
  withPage(async page => {
    const start = performance.now()
    await page.goto(pathToFileURL(path).href)
    await page.locator('.tile').first().waitFor()
    await page.getByLabel('Search files').fill('area7/part3/m2.ts')
    await page.getByText('1 file', { exact: true }).waitFor()
    const usable = performance.now()
    await page.keyboard.press('Enter')
    await page.locator('.line.missed').first().waitFor()
    return [usable - start, performance.now() - usable]
  }, fullChromium)

export async function benchmarkExplorer({ host, rounds = 2 }) {
  const project = workloads.wide({ host })
  const path = project.path('coverage/explorer.html')
  const rows = []
  for (let round = 1; round <= rounds; round++) {
    const writing = await writingTimes(project, round % 2 ? ['explorer', 'html'] : ['html', 'explorer'])
    rows.push([round, ...writing, ...(await usingTimes(path))].map(Math.round))
  }
  const title = `The explorer, ${(statSync(path).size / 2 ** 20).toFixed(1)} MB, in ms`
  printTable(title, ['Round', 'Writing it', 'Writing `html`', 'Overview usable', 'Opening a source'], rows)
  project.dispose()
}
