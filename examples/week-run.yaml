column: {id: target, group: programme, follows: follows}
