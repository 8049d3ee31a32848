// Refuses a file that is too large before it is sent, and says that a long one is being worked on.
const form = document.querySelector("form.upload");
const busy = form.querySelector("[data-busy]");

form.querySelector("[data-most-bytes]")?.addEventListener("change", ({ target: input }) => {
  const most = Number(input.dataset.mostBytes);
  input.setCustomValidity(input.files[0]?.size > most ? `The file is larger than ${most / 2 ** 20} MB. Split it.` : "");
  input.reportValidity();
});
form.addEventListener("submit", () => (busy.textContent = busy.dataset.busy));
window.addEventListener("pageshow", () => (busy.textContent = ""));
