// Completes a share link with the address that the browser sees, and copies it.
((L) => {
  const LOCAL = /^(localhost|127\.|\[::1\]|0\.0\.0\.0)/;

  L.callbacks.copyLink = async ({ box, path, fragment, lifetime }) => {
    const field = document.getElementById(`${box}-address`);
    field.textContent = `${location.origin}${path ?? location.pathname}#${fragment}`;
    L.set(`${box}-copied`, { data: field.textContent });
    let copied = true;
    try {
      await navigator.clipboard.writeText(field.textContent);
    } catch {
      // A class's server is often plain HTTP, where only the old way of copying works.
      getSelection().selectAllChildren(field);
      copied = document.execCommand("copy");
    }
    const reach = LOCAL.test(location.hostname)
      ? ` But ${location.hostname} works only on this computer: for others, open Largesse by its network address first.`
      : "";
    return `${copied ? "Copied." : "Copy the address above."} ${lifetime}${reach}`;
  };
})(window.largesse);
