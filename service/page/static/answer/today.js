// Judging what the reader has today, which must never cost them the answer.

import { Problem } from "../api.js";

/**
 * Returns `today`, or if the service refuses to judge it, `notes` that say why.
 * @param {false | (() => Promise<any>)} judge false if the form does not say what there is today
 * @param {(error: any) => string} inWords
 * @returns {Promise<{today: any, notes: any[]}>}
 */
export async function judgeToday(judge, inWords) {
  try {
    return { today: judge ? await judge() : null, notes: [] };
  } catch (error) {
    if (!(error instanceof Problem) || error.status !== 422) throw error;
    const message = `The plan cannot be compared with today. ${inWords(error.errors[0] ?? error)}`;
    return { today: null, notes: [{ code: "today", severity: "caution", message }] };
  }
}
