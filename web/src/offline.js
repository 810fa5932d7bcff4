// The service worker, which keeps a copy of the site. The build puts `site` before it: { version, files }.
const prefix = `reprise ${self.registration.scope} `;
const name = prefix + site.version;

self.addEventListener("install", (event) => {
  const requests = site.files.map((file) => new Request(file, { cache: "no-cache" }));
  event.waitUntil(caches.open(name).then((cache) => cache.addAll(requests)));
});

// A new release waits until no tab shows the old one, whose workers may still have to be loaded from this copy.
self.addEventListener("activate", (event) => {
  const forgetOthers = async () => {
    for (const other of await caches.keys()) if (other.startsWith(prefix) && other !== name) await caches.delete(other);
    await self.clients.claim();
  };
  event.waitUntil(forgetOthers());
});

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const kept = (key) => caches.match(key, { cacheName: name, ignoreVary: true });
  // The page comes from the host while that can be reached, so a reload shows a new release at once.
  if (request.mode === "navigate") event.respondWith(fetch(request).catch(() => kept("./")));
  else event.respondWith(kept(request).then((response) => response ?? fetch(request)));
});
