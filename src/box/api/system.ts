// What the services of a card image run.
export { waitForCard } from '../system/card.js';
export { applySettings } from '../system/settings.js';
