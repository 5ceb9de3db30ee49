(: For each XPath in the file $queries, prints what time_xpart does, or "cut-off". :)
declare variable $database external;
declare variable $queries external;
declare variable $prolog external;

declare function local:evaluate($query, $options) {
  xquery:eval($prolog || $query, map { '': db:open($database) }, $options)
};

(: Adds the milliseconds of each run of $query to $times, until the deadline and for at least three runs. :)
declare function local:times($query, $deadline, $times) {
  if (count($times) >= 3 and prof:current-ns() > $deadline) then $times else
  local:times($query, $deadline, ($times, prof:track(local:evaluate($query, map {}), map { 'memory': false() })?time))
};

for $xpath in file:read-text-lines($queries)
(: count() alone would be answered from statistics. :)
let $delivery := 'sum((' || $xpath || ') ! db:node-pre(.))'
return try {
  let $answer := local:evaluate(
    'let $nodes := ' || $xpath || ' return (count($nodes), sum($nodes ! string-length(.)))', map { 'timeout': 10 })
  (: The first second warms the JVM up. :)
  let $times := sort((prof:void(local:times($delivery, prof:current-ns() + 1e9, ())),
                      local:times($delivery, prof:current-ns() + 5e8, ())))
  return string-join(($answer, $times[count($times) idiv 2 + 1]), ' ')
} catch xquery:timeout {
  'cut-off'
}
