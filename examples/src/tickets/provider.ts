// A provider over something that is not a file: a paged service, whose client is injected.
import { batchFromRows, toSchema, Type } from "headrace/plugin";
import type { Batch, DataSourceProvider, Host, Partitions, Relation, Scan, Static } from "headrace/plugin";
import { inject, injectable } from "tsyringe";

export interface Ticket {
  readonly id: number;
  readonly title: string;
  readonly opened: Date;
}

export interface TicketService {
  count(signal: AbortSignal): Promise<number>;
  page(offset: number, size: number, signal: AbortSignal): Promise<readonly Ticket[]>;
}

const options = Type.Object({
  pageSize: Type.Integer({ default: 100, minimum: 1, description: "How many tickets to ask for at once." }),
});

type Options = Static<typeof options>;

@injectable()
export class TicketProvider implements DataSourceProvider<typeof options, undefined, number> {
  readonly apiVersion = 1;
  readonly name = "tickets";
  readonly options = options;

  constructor(@inject("TicketService") private readonly service: TicketService) {}

  inferSchema(): Relation<undefined> {
    return { schema: toSchema("id int, title string, opened timestamp") };
  }

  /** A partition is a page's offset. A limit spares the service the pages that nobody wants. */
  async planPartitions(
    { options: { pageSize }, filters, limit }: Scan<Options>,
    host: Host,
  ): Promise<Partitions<number>> {
    const total = await this.service.count(host.signal);
    const wanted = filters.length === 0 ? Math.min(total, limit ?? total) : total;
    return { partitions: Array.from({ length: Math.ceil(wanted / pageSize) }, (_, page) => page * pageSize) };
  }

  async *readPartition(offset: number, scan: Scan<Options>, host: Host): AsyncGenerator<Batch> {
    yield batchFromRows(scan.schema, await this.service.page(offset, scan.options.pageSize, host.signal));
  }
}
