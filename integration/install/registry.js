// Our scope is on no public registry, where a stranger could claim it. So every project here is told that it lives on
// this server, and a test fails if the server hears anything.
/* global afterEach */
import { once } from "node:events";
import { createServer } from "node:http";
import { expect } from "chai";

const requests = [];
const server = createServer((request, response) => {
  requests.push(request.url);
  response.writeHead(404).end();
});
await once(server.listen(0, "127.0.0.1").unref(), "listening");

export const scopeRegistry = {
  /** A line for .npmrc, which every package manager reads. */
  setting: `@headrace:registry=http://127.0.0.1:${server.address().port}/`,
  /** The paths that were asked for since the last call. */
  takeRequests: () => requests.splice(0),
};

afterEach(() => expect(scopeRegistry.takeRequests(), "requests for our scope").to.eql([]));
