export { type Contact, findContacts } from "./contacts.js";
export { cutSources } from "./cut/cut-sources.js";
export { interfaceFeature } from "./run/interface-feature.js";
export { type TransferOptions, transferStencil } from "./transfer.js";
