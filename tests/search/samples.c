#include "samples.h"

#include "base/hash.h"
#include "base/text.h"

Model *tour_model(int cities) {
  static const char domain[] =
      "objects: [city]\n"
      "state_variables: [{name: todo, type: set, object: city},\n"
      "                  {name: here, type: element, object: city}]\n"
      "tables: [{name: c, type: integer, args: [city, city]}]\n"
      "transitions:\n"
      "- {name: visit, parameters: [{name: j, object: todo}], cost: (+ (c here j) cost),\n"
      "   effect: {todo: (remove j todo), here: j}}\n"
      "base_cases: [{conditions: [(is_empty todo)], cost: (c here 0)}]\n"
      "dual_bounds: ['(* 10 |todo|)']\n";
  Text problem = {0};
  text_format(&problem, "object_numbers: {city: %d}\ntarget: {here: 0, todo: [", cities);
  for (int i = 1; i < cities; i++) text_format(&problem, "%d, ", i);
  text_format(&problem, "]}\ntable_values: {c: {");
  for (int i = 0; i < cities * cities; i++) {
    text_format(&problem, "[%d, %d]: %d, ", i / cities, i % cities,
                10 + (int)(hash_mix(7, (Word)i) % 90));
  }
  text_format(&problem, "}}\n");
  Model *model = load_model(domain, text_string(&problem));
  text_free(&problem);
  return model;
}

Model *stock_model(bool has_resource) {
  Text domain = {0};
  text_format(&domain,
              "objects: [amount]\n"
              "state_variables: [{name: t, type: integer}, {name: stock, type: integer},\n"
              "                  {name: wear, type: integer, preference: less}]\n"
              "tables: [{name: q, type: integer, args: [amount]}]\n"
              "transitions:\n"
              "- {name: buy, parameters: [{name: a, object: amount}],\n"
              "   cost: (+ (%% (* (+ stock (+ t 3)) (q a)) 7) cost),\n"
              "   effect: {t: (+ t 1), stock: (%% (+ stock (q a)) 50),\n"
              "            wear: (+ wear (%% (* (q a) (+ stock 1)) %d))}}\n"
              "constraints: [(<= wear 12)]\n"
              "base_cases: [{conditions: [(= t 8)], cost: (%% (* 7 (+ stock (+ wear 1))) 13)}]\n",
              has_resource ? 5 : 1);
  Text problem = {0};
  text_format(&problem, "object_numbers: {amount: 60}\ntarget: {t: 0, stock: 0, wear: 0}\n");
  text_format(&problem, "table_values: {q: {");
  for (int i = 0; i < 60; i++) text_format(&problem, "%d: %d, ", i, i + 1);
  text_format(&problem, "}}\n");
  Model *model = load_model(text_string(&domain), text_string(&problem));
  text_free(&domain);
  text_free(&problem);
  return model;
}

Model *counter_model(const char *transitions, const char *more) {
  Text domain = {0};
  text_format(&domain, "state_variables: [{name: x, type: integer}]\ntransitions: [%s]\n%s\n",
              transitions, more);
  Model *model = load_model(text_string(&domain), "target: {x: 0}\n");
  text_free(&domain);
  return model;
}
