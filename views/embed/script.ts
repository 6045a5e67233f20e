// /embed.js. It finds the picker by its own address. A copy on another site is told by `data-picker`.
import { defineElements } from './index.js'

const { dataset, src } = document.currentScript as HTMLScriptElement
defineElements(dataset.picker || `${new URL('.', src)}`)
