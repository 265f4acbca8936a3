import { render } from 'preact'
import { App } from './app'
import './theme.css'
import './layout.css'
import './overview.css'
import './code.css'

const container = document.getElementById('app')!
container.replaceChildren()
render(<App />, container)
