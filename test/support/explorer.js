import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import { expect } from 'vitest'
import { withPage } from './chromium.js'

const axeSource = createRequire(import.meta.url)('axe-core').source

/** Opens a project's explorer from disk. The page must make no request and log nothing. */
export function explore(project, work, file = 'coverage/explorer.html') {
  const url = pathToFileURL(project.path(file)).href
  return withPage(async page => {
    const faults = []
    page.setDefaultTimeout(20_000)
    page.on('console', message => faults.push(message.text()))
    page.on('pageerror', error => faults.push(error.stack))
    page.on('dialog', dialog => (faults.push('a dialog'), dialog.dismiss()))
    page.on('request', request => request.url() === url || faults.push(request.url()))
    await page.goto(url)
    await work(page, hash => page.goto(url + hash))
    expect(faults).toEqual([])
  })
}

export const eventually = read => expect.poll(read, { timeout: 20_000 })

export const textsOf = (page, selector) => eventually(() => page.locator(selector).allTextContents())

export const hashOf = page => eventually(() => page.evaluate('location.hash'))

export async function accessibilityFaults(page) {
  await page.evaluate(axeSource)
  const { violations } = await page.evaluate('axe.run({ preload: false })')
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
  )
}
