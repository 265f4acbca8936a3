import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { delimiter, join } from 'node:path'
import { hostDirectory, mainHost } from './hosts.js'

const findProgram = (...names) =>
  process.env.PATH.split(delimiter)
    .flatMap(directory => names.map(name => join(directory, name)))
    .find(existsSync)

export const fullChromium = findProgram('chromium', 'chromium-browser', 'google-chrome')
/** The headless shell is what Playwright starts by default. It opens a page in a fifth of the time. */
export const chromium = findProgram('chromium-headless-shell') ?? fullChromium
export const chromiumArgs = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
]

/** Gives `work` a page in Chromium. */
export async function withPage(work, executablePath = chromium) {
  const playwright = createRequire(join(hostDirectory(mainHost), 'package.json'))('playwright')
  const browser = await playwright.chromium.launch({ executablePath, args: chromiumArgs })
  try {
    return await work(await browser.newPage())
  } finally {
    await browser.close()
  }
}
