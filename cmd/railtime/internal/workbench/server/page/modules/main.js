// The older scripts share one global scope and cannot import, so this hands them what they use from the modules.
import { newDesk } from './desk.js';
import { showInferred } from './inferred.js';
import { keyOf } from './keys.js';
import { newPanel } from './panel.js';
import { newRevising } from './revising.js';
import { delayOf } from './trouble.js';

Object.assign(globalThis, { keyOf, delayOf, newDesk, newPanel, newRevising, showInferred });
