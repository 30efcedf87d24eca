/** @type {import("./view.js").RoleViewer} */
export function viewCover() {
    return null;
}
