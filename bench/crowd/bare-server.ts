// The most that node:http can do: it answers every request with one file's bytes, and checks nothing.
// Usage: bare-server.ts <file> <port>
import { readFileSync } from 'node:fs';
import { createServer, type ServerResponse } from 'node:http';

const [file = '', port] = process.argv.slice(2);
const body = readFileSync(file);
const waiting: ServerResponse[] = [];

function answerAll(): void {
  for (const response of waiting.splice(0)) response.writeHead(200, { 'Content-Length': body.length }).end(body);
}

// Reading a turn's requests and then answering them together is faster than answering each as it is read.
createServer((_request, response) => {
  if (waiting.push(response) === 1) setImmediate(answerAll);
}).listen(Number(port), '127.0.0.1');
