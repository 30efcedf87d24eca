// Building elements. A string always becomes a text node, never markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 */
export function setAttributes(element, attributes) {
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
    return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
    const element = setAttributes(document.createElement(tag), attributes);
    element.append(...children);
    return element;
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    element.append(...children);
    return setAttributes(element, attributes);
}

/**
 * An element of page.html.
 * @param {string} selector
 */
export function pageElement(selector) {
    return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/** @param {string} id @param {string} title @param {Node[]} children */
export function section(id, title, ...children) {
    return html("section", { id, class: "card" }, html("h2", {}, title), ...children);
}

/** @param {string} text */
export function note(text) {
    return html("p", { class: "note" }, text);
}

/** @param {Node | string} label @param {() => void} action @param {Attributes} attributes */
export function button(label, action, attributes = {}) {
    const element = html("button", attributes, label);
    element.addEventListener("click", action);
    return element;
}

/**
 * Where the pointer is within an element.
 * @param {MouseEvent} event @param {Element} element
 */
export function pointerIn(event, element) {
    const box = element.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
}
