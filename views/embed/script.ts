// /embed.js. It finds the picker by its own address.
import { defineElements } from './index.js'

defineElements(`${new URL('.', (document.currentScript as HTMLScriptElement).src)}`)
