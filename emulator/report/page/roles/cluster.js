/** @type {import("./view.js").RoleViewer} */
export function viewCluster() {
    return null;
}
