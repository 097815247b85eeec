// How plainly a file is of each kind, going by the `result` or the `problem` of reading it as one.

const [NO, MAYBE, PROBABLY] = [0, 1, 2];
export const SURELY = 3;

/** A record of issues has names and dates too, so it can pass for work orders. */
const QUANTITY = /qty|qté|qtd|quanti|menge|cantidad|aantal|ilość|количество|数量/i;
const ITEM = /item|part|mat|arti|sku|stock/i;

const STOCK_FIELDS = ["price", "lead_time", "on_hand", "min", "max"];

/** @param {{result?: any, problem?: any}} attempt at reading a storeroom's files */
export const tablesOf = ({ result, problem }) =>
  (result ?? problem.errors[0]?.values)?.tables ?? [];

/** @type {Record<string, (attempt: {result?: any, problem?: any}) => number>} */
export const LIKELIHOODS = {
  orders({ result }) {
    if (!result?.observation?.observed_from) return NO;
    const { preview, columns } = result;
    const isOfItems = !(columns.restored_at || columns.duration) || ITEM.test(columns.asset ?? "");
    return isOfItems && preview.header.some((header) => QUANTITY.test(header)) ? MAYBE : SURELY;
  },

  parts({ result, problem }) {
    if (problem) return problem.errors.some(({ code }) => code === "bad_cell") ? PROBABLY : NO;
    if (result.parts.some((part) => part.failure)) return SURELY;
    return result.parts.some((part) => part.outside_demand) ? MAYBE : NO;
  },

  issues(attempt) {
    const tables = tablesOf(attempt);
    const ofTable = ({ role, columns }) => {
      if (role === "periods" || (role === "issues" && columns.quantity)) return SURELY;
      if (role === "issues") return MAYBE;
      if (STOCK_FIELDS.filter((field) => columns[field]).length < 2) return NO;
      return columns.min || columns.max ? PROBABLY : MAYBE;
    };
    const roles = new Set(tables.map(({ role }) => role));
    return roles.has("items") && roles.has("issues")
      ? SURELY
      : Math.max(NO, ...tables.map(ofTable));
  },
};
