// Reads tickets through a provider whose service is injected. Here the service is a list in memory.
import { col, createContext } from "headrace";
import { TicketProvider, type Ticket, type TicketService } from "./provider.js";

const tickets: Ticket[] = [
  { id: 1, title: "Gate stuck", opened: new Date("2024-03-17T09:41:00Z") },
  { id: 2, title: "Wheel squeaks", opened: new Date("2024-03-18T14:05:00Z") },
  { id: 3, title: "Gate leaks", opened: new Date("2024-03-20T07:30:00Z") },
];

const context = createContext();
context.container.register<TicketService>("TicketService", {
  useValue: { count: async () => tickets.length, page: async (offset, size) => tickets.slice(offset, offset + size) },
});
await context.register(TicketProvider);

const df = await context.read.format("tickets").option("pageSize", 2).load<Ticket>();
for await (const { id, title } of df.filter(col("title").startsWith("Gate"))) console.log(id, title);
